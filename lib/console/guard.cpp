#include "console/guard.hpp"

#include <openssl/crypto.h>

namespace signgate::console {
namespace {

/// Against DNS rebinding: another site can point its name at this address, but the Host header
/// still carries that name.
bool is_expected_host(const http::Request& request, const config::Http& settings) {
  const auto host = read_host_port(request.header("host"), 80);
  return host &&
         (host->is_loopback() || host->host == request.local_address ||
          "::ffff:" + host->host == request.local_address || contains(settings.hosts, host->host));
}

/// Listening on loopback is not enough: a local proxy may bring remote clients. So the Host must be
/// loopback too.
bool is_from_this_machine(const http::Request& request, const config::Http& settings) {
  const auto host = read_host_port(request.header("host"), 80);
  return settings.listen.is_loopback() && host && host->is_loopback();
}

bool is_own_origin(const http::Request& request) {
  const std::string origin = lower(request.header("origin"));
  const std::string host = lower(request.header("host"));
  return origin.empty() || origin == "http://" + host || origin == "https://" + host;
}

bool has_token(const http::Request& request, const std::string& token) {
  const std::string given = request.header("authorization");
  constexpr std::string_view scheme = "bearer ";
  return !token.empty() && given.size() == scheme.size() + token.size() &&
         lower(given).starts_with(scheme) &&
         CRYPTO_memcmp(given.data() + scheme.size(), token.data(), token.size()) == 0;
}

}  // namespace

http::Response json_response(const Json& json, int status) {
  return {status, "application/json", dump(json)};
}

http::Response error_response(int status, const Error& error) {
  return json_response({{"error", to_json(error)}}, status);
}

std::optional<http::Response> refusal_of(const http::Request& request, Access access,
                                         const config::Http& settings) {
  const auto refuse = [](int status, std::string why) {
    return error_response(status, {ErrorCode::not_allowed, std::move(why)});
  };
  if (!is_expected_host(request, settings))
    return refuse(403, "unexpected Host header; list the name under http.hosts");
  if (!is_own_origin(request) ||
      (access != Access::anyone && request.header("sec-fetch-site") == "cross-site")) {
    return refuse(403, "requests from other origins are refused");
  }
  if (access == Access::command && settings.token.empty())
    return refuse(403, "this console is read-only; give it an http.token_file");
  const bool anyone_may_read = settings.is_public || is_from_this_machine(request, settings) ||
                               (settings.listen.is_loopback() && settings.token.empty());
  const bool open = access == Access::anyone || (access == Access::read && anyone_may_read);
  if (!open && !has_token(request, settings.token))
    return refuse(401, "the token is missing or wrong");
  return std::nullopt;
}

}  // namespace signgate::console
