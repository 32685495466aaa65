#include "link/telnet.hpp"

#include "unit/checks.hpp"

namespace signgate::test::com_port {

TEST_CASE("rfc2217: the line is set once the server has agreed, in the RFC's order") {
  link::ComPort port({9600, 7, Parity::even, 2});
  CHECK(port.take_output() == hex("FFFB00FFFD00FFFB03FFFD03FFFB2C"));
  CHECK(port.receive(hex("FFFD00FFFB00FFFB01")).empty());
  CHECK(port.take_output() == hex("FFFE01"));  // no echo
  CHECK(!port.is_ready());
  port.receive(hex("FFFD2C"));
  CHECK(port.is_ready());
  CHECK(port.take_output().starts_with(
      hex("FFFA2C0100002580FFF0FFFA2C0207FFF0FFFA2C0303FFF0FFFA2C0402FFF0")));

  port.receive(hex("FFFA2C6500002580FFF0FFFA2C6608FFF0"));
  CHECK(port.take_warnings() == Words{"the serial server has not taken the data bits of 9600 7E2"});
}

TEST_CASE("rfc2217: FF is doubled, and commands are taken out wherever the stream is split") {
  const Bytes stream = hex("FFFB0001FFFF0D00FFFA2C6BFFFFFFF002FFF103");
  for (std::size_t split = 0; split <= stream.size(); ++split) {
    link::ComPort port({});
    const Bytes first = port.receive(stream.substr(0, split));
    CHECK(first + port.receive(stream.substr(split)) == hex("01FF0D000203"));
  }
  link::ComPort port({});
  port.receive(hex("FFFD00"));
  port.take_output();
  port.send(hex("01FF0D"));
  CHECK(port.take_output() == hex("01FFFF0D"));
}

TEST_CASE("a serial server's address is checked, and so is its peer") {
  const auto errors = [](const std::string& bus) {
    return join(errors_in("buses: {line: {" + bus + "}}\ndevices: {a: {bus: line, model: titan}}"));
  };
  for (const char* good :
       {"port: 'RFC2217://host:2217/'", "port: 'tcp-listen://[::1]:4001', peer: '::1'"})
    CHECK(errors(good) == "");
  CHECK(mentions(errors("port: 'telnet://host:23'"), "rfc2217://"));
  CHECK(mentions(errors("port: 'tcp-listen://host:4001'"), "IP addresses"));
  CHECK(mentions(errors("port: 'tcp://host:4001', peer: 10.0.0.1"), "tcp-listen"));
  CHECK(mentions(errors("port: 'tcp-listen://0.0.0.0:4001', peer: moxa"), "IP address"));
}

}  // namespace signgate::test::com_port
