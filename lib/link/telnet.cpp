#include "link/telnet.hpp"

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

}  // namespace signgate::link
