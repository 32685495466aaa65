#include "config/http.hpp"

#include "base/file.hpp"
#include "config/plant_files.hpp"
#include "config/secret.hpp"
#include "text/unicode.hpp"

namespace signgate::config {
namespace {

bool needs_no_look_up(const std::string& host) {
  return host == "localhost" || is_ip_address(host);
}

std::optional<Http::Tls> read_tls(const Section& http, const std::filesystem::path& folder) {
  if (!http.has("tls")) return std::nullopt;
  const Section section(http.node("tls"), Http::Tls::keys(), "tls", http.diagnostics());
  const auto content_of = [&](const std::string& key) -> std::optional<Bytes> {
    const auto path = section.text(key);
    if (!path) return std::nullopt;
    return read_private_file(folder / *path, section.at(key), section.diagnostics());
  };
  const auto chain = content_of("cert_file");
  const auto key = content_of("key_file");
  if (!chain || !key) return std::nullopt;
  return Http::Tls{http.at("tls"), text::to_utf8(*chain), text::to_utf8(*key)};
}

/// Whatever is wrong with this file keeps people out of the console, but must not stop the signs.
void read_users(Http& http, const Section& section, const std::filesystem::path& folder) {
  const auto typed = section.text("users_file");
  if (!typed) return;
  http.users_file = normal_path(folder / *typed);
  const auto content = PlantFiles().read(http.users_file, Users::largest_file);
  http.users = content ? Users(*content) : Users::unread();
  if (!content)
    return section.warn("users_file", "{}; 'signgate user add' makes it", content.error().message);
  const auto file = std::make_shared<const std::string>(http.users_file.string());
  for (const Users::Fault& fault : http.users.faults())
    section.diagnostics().warn({file, fault.line}, "{}", fault.text);
}

void check_user_header(const Http& http, const Section& section) {
  if (section.has("proxy_role") && !section.has("user_header"))
    section.error("proxy_role", "proxy_role needs a 'user_header' beside it");
  if (!section.is_valid("user_header")) return;
  const std::string& name = http.user_header;
  const std::array browsers_send{"host", "origin", "cookie", "authorization", "user-agent"};
  if (name.empty() || contains(browsers_send, name) ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos)
    section.error("user_header", "user_header is a header of the proxy's own, such as X-User");
}

}  // namespace

Keys Http::Tls::keys() {
  return {param::text("cert_file", "the certificate and its issuers, as PEM").required(),
          param::text("key_file", "its private key, as PEM").required()};
}

Keys Http::keys() {
  return Keys{param::text("listen", "an address and a port, such as 127.0.0.1:8480"),
              {is_public, boolean("public", "whether anyone may read without signing in")},
              {hosts, param::text("hosts", "further host names by which it is reached").list(32)},
              nested("tls", "a certificate, for HTTPS", shape::of<Tls>()),
              param::text("users_file", "the named users, which 'signgate user' writes"),
              {user_header,
               param::text("user_header", "the header in which a local proxy names the user")},
              {proxy_role, choice("proxy_role", "for such a user whom users_file does not list",
                                  to_words(role_names))}} +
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
  http.tls = read_tls(section, folder);
  read_users(http, section, folder);
  http.user_header = lower(http.user_header);
  check_user_header(http, section);

  const bool has_sign_in = section.count_given(names_in(secret_keys("token", "")) +
                                               Words{"users_file", "user_header"}) > 0;
  if (!address->is_loopback()) http.hosts.push_back(lower(host_name));
  if (has_sign_in || http.is_public == true) return http;
  if (!address->is_loopback()) {
    section.error("listen",
                  "the whole network could read this console; give a 'users_file' or a "
                  "'token_file', or say 'public: true'");
  } else if (http.is_public == false) {
    section.warn("public",
                 "anyone can still read, until there is a 'users_file' or a 'token_file'");
  }
  return http;
}

}  // namespace signgate::config
