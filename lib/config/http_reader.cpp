#include "config/plant.hpp"
#include "config/secret.hpp"

namespace signgate::config {
namespace {

bool needs_no_look_up(const std::string& host) {
  return host == "localhost" || is_ip_address(host);
}

}  // namespace

Keys Http::keys() {
  return Keys{param::text("listen", "an address and a port, such as 127.0.0.1:8480"),
              {is_public, boolean("public", "beyond loopback, let anyone read without the token")},
              {hosts, param::text("hosts", "further host names by which it is reached").list(32)}} +
         secret_keys("token", "the token that commands need");
}

std::optional<Http> read_http(const NodePtr& node, const std::filesystem::path& folder,
                              const std::string& host_name, Diagnostics& diagnostics) {
  Http http;
  const Section section(node, http.keys(), "http", diagnostics);
  const auto listen = section.text("listen");
  if (!listen) return std::nullopt;
  const auto address =
      read_host_port(listen->find(':') == std::string::npos ? "127.0.0.1:" + *listen : *listen);
  if (!address || !needs_no_look_up(address->host)) {
    section.error("listen", "listen must be an IP address and a port, such as 127.0.0.1:8480");
    return std::nullopt;
  }
  http.listen = *address;
  http.token = read_secret(section, "token", folder);
  for (std::string& host : http.hosts) {
    if (const auto name = read_host_port(host, 80)) {
      host = name->host;
    } else {
      section.error("hosts", "{} is not a host name", quote(host));
    }
  }
  if (address->is_loopback()) return http;
  http.hosts.push_back(lower(host_name));
  if (!http.is_public && section.count_given(names_in(secret_keys("token", ""))) == 0)
    section.error(
        "listen",
        "the whole network could read this console; give a 'token_file', or say 'public: true'");
  return http;
}

}  // namespace signgate::config
