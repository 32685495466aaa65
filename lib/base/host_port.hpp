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

/// "host:3001" or "[::1]:3001". The port may be left out if there is a default.
std::optional<HostPort> read_host_port(std::string_view text, int default_port = 0);

}  // namespace signgate
