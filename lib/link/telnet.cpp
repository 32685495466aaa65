#include "link/telnet.hpp"

#include <fmt/core.h>

#include <utility>

namespace signgate::link {
namespace {

constexpr char iac = '\xFF';
constexpr char dont = '\xFE';
constexpr char do_it = '\xFD';
constexpr char wont = '\xFC';
constexpr char will = '\xFB';
constexpr char begin_inner = '\xFA';
constexpr char end_inner = '\xF0';
constexpr std::size_t longest_inner = 256;

bool is_verb(char byte) { return byte == will || byte == wont || byte == do_it || byte == dont; }

void append_escaped(Bytes& output, ByteView bytes) {
  for (const char byte : bytes) output.append(byte == iac ? 2 : 1, byte);
}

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

bool Telnet::is_spoken_in(ByteView stream) {
  for (std::size_t at = 0; at + 2 < stream.size(); ++at) {
    if (stream[at] == iac && is_verb(stream[at + 1]) && byte_at(stream, at + 2) <= com_port)
      return true;
  }
  return false;
}

void Telnet::negotiate() {
  for (const Option option : {binary, suppress_go_ahead, com_port}) {
    ours_.asked.set(option);
    output_ += {iac, will, static_cast<char>(option)};
    if (option == com_port) continue;
    theirs_.asked.set(option);
    output_ += {iac, do_it, static_cast<char>(option)};
  }
}

Telnet::Received Telnet::receive(ByteView bytes) {
  Received received;
  for (const char byte : bytes) take(byte, received);
  return received;
}

void Telnet::take(char byte, Received& received) {
  const State before = state_;
  state_ = State::data;
  switch (before) {
    case State::after_return:
      if (byte == '\0') return;
      [[fallthrough]];
    case State::data:
      if (byte == iac) {
        state_ = State::command;
        return;
      }
      received.data += byte;
      // Outside binary mode, a bare carriage return has a NUL after it.
      if (byte == '\r' && !theirs_.enabled[binary]) state_ = State::after_return;
      return;
    case State::command: return take_command(byte, received);
    case State::option: return take_option(byte);
    case State::inner:
      state_ = byte == iac ? State::inner_command : State::inner;
      if (byte != iac && inner_.size() < longest_inner) inner_ += byte;
      return;
    case State::inner_command:
      if (byte == iac) state_ = State::inner;
      if (byte == iac && inner_.size() < longest_inner) inner_ += byte;
      if (byte == end_inner && inner_.size() > 1 && inner_[0] == com_port)
        received.com_port_commands.push_back(inner_.substr(1));
      return;
  }
}

void Telnet::take_command(char byte, Received& received) {
  if (byte == iac) received.data += byte;
  if (is_verb(byte)) state_ = State::option;
  if (byte == begin_inner) state_ = State::inner;
  verb_ = byte;
  inner_.clear();
}

void Telnet::take_option(std::uint8_t option) {
  const bool is_ours = verb_ == do_it || verb_ == dont;
  Side& side = is_ours ? ours_ : theirs_;
  const bool is_wanted = verb_ == do_it || verb_ == will;
  const bool enabled =
      is_wanted && (option == binary || option == suppress_go_ahead || option == com_port);
  // Answering an answer, or what changes nothing, would go on for ever.
  const bool needs_answer = !side.asked[option] && is_wanted != side.enabled[option];
  side.asked.reset(option);
  side.answered.set(option);
  side.enabled[option] = enabled;
  if (!needs_answer) return;
  const char yes = is_ours ? will : do_it;
  const char no = is_ours ? wont : dont;
  output_ += {iac, enabled ? yes : no, static_cast<char>(option)};
}

void Telnet::send(ByteView data) {
  for (std::size_t at = 0; at < data.size(); ++at) {
    append_escaped(output_, data.substr(at, 1));
    if (data[at] == '\r' && !ours_.enabled[binary] && data.substr(at + 1, 1) != "\n")
      output_ += '\0';
  }
}

void Telnet::send_com_port(ByteView command) {
  output_ += {iac, begin_inner, com_port};
  append_escaped(output_, command);
  output_ += {iac, end_inner};
}

Bytes Telnet::take_output() { return std::exchange(output_, {}); }

std::optional<bool> Telnet::may_use(Option option) const {
  return ours_.answered[option] ? std::optional(ours_.enabled[option]) : std::nullopt;
}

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
