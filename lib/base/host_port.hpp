#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace signgate {

struct HostPort {
  std::string host;
  int port = 0;

  /// "host:port", with brackets around an IPv6 address.
  std::string text() const;
  bool is_loopback() const;

  bool operator==(const HostPort&) const = default;
};

struct SerialServer {
  enum class Mode {
    raw,
    rfc2217,   // it speaks telnet, and we set its line
    dials_in,  // the address is ours to listen on
  };

  HostPort address;
  Mode mode = Mode::raw;
  std::string peer;  // the only address that may dial in; empty for any

  bool operator==(const SerialServer&) const = default;
};

/// As opposed to a name, which may stand for several addresses and for others tomorrow.
bool is_ip_address(const std::string& text);

/// "host:3001" or "[::1]:3001". The port may be left out if there is a default.
std::optional<HostPort> read_host_port(std::string_view text, int default_port = 0);

}  // namespace signgate
