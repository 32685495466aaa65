#pragma once

#include <bitset>
#include <cstdint>

#include "base/bytes.hpp"
#include "base/strings.hpp"
#include "base/wire_format.hpp"

namespace signgate::link {

/// As much of telnet as RFC 2217 needs, for either end. It agrees to binary transmission, to
/// suppressing go-ahead and to com port control, and refuses all else. It does no I/O.
class Telnet {
 public:
  /// An option that the other end is to send in, or that this end is.
  enum Option : std::uint8_t { binary = 0, suppress_go_ahead = 3, com_port = 44 };

  struct Received {
    Bytes data;
    std::vector<Bytes> com_port_commands;
  };

  /// Whether a stream holds a request that only a telnet server would make.
  static bool is_spoken_in(ByteView stream);

  /// Offers the options, and asks for those that go both ways.
  void negotiate();
  Received receive(ByteView bytes);
  void send(ByteView data);
  void send_com_port(ByteView command);
  /// What is to be written, answers included.
  Bytes take_output();

  /// Nothing until the other end has answered our offer.
  std::optional<bool> may_use(Option option) const;

 private:
  enum class State { data, after_return, command, option, inner, inner_command };

  /// One direction's options.
  struct Side {
    std::bitset<256> asked;
    std::bitset<256> enabled;
    std::bitset<256> answered;
  };

  void take(char byte, Received& received);
  void take_command(char byte, Received& received);
  void take_option(std::uint8_t option);

  State state_ = State::data;
  char verb_ = 0;
  Bytes inner_;
  Side ours_;
  Side theirs_;
  Bytes output_;
};

/// Sets a serial server's line by RFC 2217, and carries the bytes. It does no I/O.
class ComPort {
 public:
  explicit ComPort(const WireFormat& wire);

  /// Returns the serial line's own bytes among them.
  Bytes receive(ByteView bytes);
  void send(ByteView data) { telnet_.send(data); }
  Bytes take_output() { return telnet_.take_output(); }

  /// The server has answered, and has been sent the settings if it takes any.
  bool is_ready() const { return is_ready_; }
  /// It has answered any telnet request at all.
  bool speaks_telnet() const { return telnet_.may_use(Telnet::binary).has_value(); }
  Words take_warnings();

 private:
  void set_line();
  void check(ByteView acknowledgement);

  WireFormat wire_;
  Telnet telnet_;
  std::vector<Bytes> unconfirmed_;
  bool is_ready_ = false;
  Words warnings_;
};

}  // namespace signgate::link
