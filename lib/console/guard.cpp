#include "console/guard.hpp"

namespace signgate::console {

namespace {

/// HTTP/1.0 may leave it out, as no browser does.
std::optional<HostPort> host_of(const http::Request& request) {
  if (!request.headers.contains("host")) return HostPort{request.local_address};
  return read_host_port(request.header("host"), 80);
}

/// A browser sends these for another site's page only after asking, which is never granted.
bool is_from_own_page_or_script(const http::Request& request) {
  return request.headers.contains("x-requested-with") ||
         lower(request.header("authorization")).starts_with("bearer ");
}

/// A proxy may have dropped the port from the Host header, or have put its own address there.
bool has_lost_host_in_proxy(const http::Request& request, const HostPort& origin,
                            const config::Http& settings) {
  const std::string host = lower(request.header("host"));
  const auto address = host_of(request);
  return host == origin.host || host == "[" + origin.host + "]" ||
         (address && address->is_loopback() && contains(settings.hosts, origin.host));
}

bool is_own_origin(const std::string& origin, const http::Request& request,
                   const config::Http& settings) {
  const std::string host = lower(request.header("host"));
  // Without a port, it is as well that of any other page on the proxy's computer.
  const bool names_port = read_host_port(host).has_value();
  if (names_port && (origin == "http://" + host || origin == "https://" + host)) return true;
  const auto address = read_host_port(origin.substr(origin.rfind('/') + 1), 80);
  return address && is_from_own_page_or_script(request) &&
         has_lost_host_in_proxy(request, *address, settings);
}

}  // namespace

Result<> check_host(const http::Request& request, const config::Http& settings) {
  const auto host = host_of(request);
  if (host && (host->is_loopback() || host->host == request.local_address ||
               contains(settings.hosts, host->host)))
    return {};
  return fail(ErrorCode::not_allowed, "unexpected Host header; list the name under http.hosts");
}

Result<> check_origin(const http::Request& request, const config::Http& settings) {
  // Browsers say it themselves, but only over HTTPS and on loopback.
  const std::string site = request.header("sec-fetch-site");
  if (site == "same-origin") return {};
  const std::string origin = lower(request.header("origin"));
  if (origin.empty() && site != "cross-site") return {};
  if (site.empty() && is_own_origin(origin, request, settings)) return {};
  return fail(ErrorCode::not_allowed,
              "requests from other origins are refused; behind a proxy, list its name under "
              "http.hosts");
}

bool is_reading_open(const http::Request& request, const config::Http& settings) {
  if (settings.is_public == true) return true;
  if (!settings.listen.is_loopback()) return false;
  if (!settings.has_sign_in()) return true;
  // Listening on loopback is not enough: a local proxy may bring remote clients.
  const auto host = host_of(request);
  return !settings.is_public.has_value() && host && host->is_loopback();
}

}  // namespace signgate::console
