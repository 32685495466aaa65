#include "base/host_port.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include "base/bytes.hpp"
#include "base/strings.hpp"

namespace signgate {

std::string HostPort::text() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                             : fmt::format("[{}]:{}", host, port);
}

bool HostPort::is_loopback() const {
  const bool numeric = host.find_first_not_of("0123456789.") == std::string::npos;
  return host == "localhost" || host == "::1" || (numeric && host.starts_with("127."));
}

bool is_ip_address(const std::string& text) {
  in6_addr address{};
  return inet_pton(AF_INET, text.c_str(), &address) == 1 ||
         inet_pton(AF_INET6, text.c_str(), &address) == 1;
}

std::optional<HostPort> read_host_port(std::string_view text, int default_port) {
  const bool bracketed = text.starts_with('[');
  const std::size_t host_end = text.find(bracketed ? ']' : ':');
  if (bracketed && host_end == std::string_view::npos) return std::nullopt;
  HostPort address{lower(bracketed ? text.substr(1, host_end - 1) : text.substr(0, host_end)),
                   default_port};
  text.remove_prefix(address.host.size() + (bracketed ? 2 : 0));
  if (!text.empty()) address.port = text[0] == ':' ? read_digits(text.substr(1)).value_or(0) : 0;
  const bool plausible = !address.host.empty() &&
                         address.host.find_first_not_of(
                             "abcdefghijklmnopqrstuvwxyz0123456789.-_:%") == std::string::npos;
  if (!plausible || address.port < 1 || address.port > 65535) return std::nullopt;
  return address;
}

}  // namespace signgate
