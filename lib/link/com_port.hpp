#pragma once

#include "base/strings.hpp"
#include "base/wire_format.hpp"
#include "link/telnet.hpp"

namespace signgate::link {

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
