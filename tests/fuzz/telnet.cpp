// Any stream reads the same however it is split, and any data gets through unchanged.
#include "link/telnet.hpp"
#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  test::FuzzInput input(data, size);
  const std::size_t piece = input.number(16) + 1;
  const Bytes stream = input.bytes();
  link::ComPort whole({});
  link::ComPort in_pieces({});
  Bytes received;
  for (std::size_t at = 0; at < stream.size(); at += piece)
    received += in_pieces.receive(ByteView(stream).substr(at, piece));
  test::insist(whole.receive(stream) == received);
  test::insist(whole.take_output().size() <= stream.size() + 128);

  link::Telnet sender;
  sender.send(stream);
  test::insist(link::Telnet().receive(sender.take_output()).data == stream);
  return 0;
}
