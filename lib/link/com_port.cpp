#include "link/com_port.hpp"

#include <fmt/core.h>

#include <utility>

namespace signgate::link {
namespace {

// RFC 2217's commands. A server acknowledges each with its number plus 100.
enum Command : std::uint8_t {
  set_baud_rate = 1,
  set_data_size,
  set_parity,
  set_stop_size,
  set_control,
  purge_data = 12
};
enum Control : std::uint8_t { no_flow_control = 1, dtr_on = 8, rts_on = 11 };
constexpr int acknowledged = 100;
constexpr int both_buffers = 3;

}  // namespace

ComPort::ComPort(const WireFormat& wire) : wire_(wire) { telnet_.negotiate(); }

Bytes ComPort::receive(ByteView bytes) {
  Telnet::Received received = telnet_.receive(bytes);
  for (const Bytes& command : received.com_port_commands) check(command);
  if (const auto allowed = telnet_.may_use(Telnet::com_port); allowed && !is_ready_) {
    is_ready_ = true;
    if (*allowed) {
      set_line();
    } else {
      warnings_.push_back(
          "the serial server does not take RFC 2217, so its line stays as it is set there");
    }
  }
  return std::move(received.data);
}

void ComPort::set_line() {
  const int baud = wire_.baud;
  const int parity = wire_.parity == Parity::none ? 1 : wire_.parity == Parity::odd ? 2 : 3;
  unconfirmed_ = {bytes_of({set_baud_rate, baud >> 24, baud >> 16, baud >> 8, baud}),
                  bytes_of({set_data_size, wire_.data_bits}), bytes_of({set_parity, parity}),
                  bytes_of({set_stop_size, wire_.stop_bits})};
  for (const Bytes& command : unconfirmed_) telnet_.send_com_port(command);
  // As on a port of our own: some devices need both lines high.
  for (const Control control : {no_flow_control, dtr_on, rts_on})
    telnet_.send_com_port(bytes_of({set_control, control}));
  telnet_.send_com_port(bytes_of({purge_data, both_buffers}));
}

void ComPort::check(ByteView acknowledgement) {
  constexpr std::array names{"baud rate", "data bits", "parity", "stop bits"};
  const auto sent = std::ranges::find_if(unconfirmed_, [&](const Bytes& command) {
    return command[0] + acknowledged == acknowledgement[0];
  });
  if (sent == unconfirmed_.end()) return;
  if (!acknowledgement.substr(1).starts_with(sent->substr(1))) {
    warnings_.push_back(fmt::format("the serial server has not taken the {} of {} {}",
                                    names.at(byte_at(*sent, 0) - 1), wire_.baud, wire_.framing()));
  }
  unconfirmed_.erase(sent);
}

Words ComPort::take_warnings() { return std::exchange(warnings_, {}); }

}  // namespace signgate::link
