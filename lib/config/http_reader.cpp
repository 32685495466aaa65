#include "config/http_reader.hpp"

#include "base/host_port.hpp"
#include "config/keys.hpp"
#include "config/secret.hpp"

namespace signgate::config {
namespace {

bool needs_no_look_up(const std::string& host) {
  return host == "localhost" || is_ip_address(host);
}

}  // namespace

std::optional<Http> read_http(const NodePtr& node, const std::filesystem::path& folder,
                              const std::string& host_name, Diagnostics& diagnostics) {
  const Section section(node, keys::http(), "http", diagnostics);
  const auto listen = section.get<std::string>("listen");
  if (!listen) return std::nullopt;
  const auto address =
      read_host_port(listen->find(':') == std::string::npos ? "127.0.0.1:" + *listen : *listen);
  if (!address || !needs_no_look_up(address->host)) {
    diagnostics.error(section.at("listen"),
                      "listen must be an IP address and a port, such as 127.0.0.1:8480");
    return std::nullopt;
  }
  Http http{*address, read_secret(section, "token", folder),
            section.get<bool>("public").value_or(false)};
  for (const std::string& host : section.get<Words>("hosts").value_or(Words{})) {
    if (const auto name = read_host_port(host, 80)) {
      http.hosts.push_back(name->host);
    } else {
      diagnostics.error(section.at("hosts"), "{} is not a host name", quote(host));
    }
  }
  if (address->is_loopback()) return http;
  http.hosts.push_back(lower(host_name));
  const Params token_keys = keys::secret("token", "");
  if (!http.is_public && std::none_of(token_keys.begin(), token_keys.end(),
                                      [&](const Param& key) { return section.has(key.name); })) {
    diagnostics.error(
        section.at("listen"),
        "the whole network could read this console; give a 'token_file', or say 'public: true'");
  }
  return http;
}

}  // namespace signgate::config
