#include "console/guard.hpp"
#include "console/routes.hpp"

namespace signgate::console {

namespace {

Json session_view(const std::optional<access::Caller>& caller, Json ways, bool is_reading_open) {
  constexpr std::array via_names{"cookie", "proxy", "header"};
  if (caller)
    return {{"user", caller->name},
            {"role", name_of(caller->role)},
            {"via", entry_for(via_names, caller->via)},
            {"ways", std::move(ways)}};
  return {{"user", nullptr},
          {"role", is_reading_open ? Json(name_of(config::Role::viewer)) : Json()},
          {"via", nullptr},
          {"ways", std::move(ways)}};
}

Json ways_of(const config::Http& settings) {
  return {{"password", !settings.users_file.empty()}, {"token", !settings.token.empty()}};
}

http::Response with_cookie(const Json& json, std::string cookie) {
  http::Response response = http::json_response(json);
  response.headers.emplace_back("Set-Cookie", std::move(cookie));
  return response;
}

}  // namespace

void get_session(Parts& parts, Call& call) {
  const config::Http& settings = parts.plant.config().http.value();
  parts.gate.identify(call.request, [respond = call.respond, ways = ways_of(settings),
                                     is_open = is_reading_open(call.request, settings)](
                                        const auto& caller) {
    respond(caller ? http::json_response(session_view(*caller, ways, is_open)) : caller.error());
  });
}

void post_session(Parts& parts, Call& call) {
  const Json given = parse_json(call.body).value_or(Json());
  const auto has = [&](const char* key) { return given.contains(key) && given[key].is_string(); };
  const bool by_name = has("user") && has("password");
  if (by_name == has("token"))
    return call.refuse({ErrorCode::bad_argument, "give user and password, or token"});
  const access::Credentials credentials{
      by_name ? std::optional(text_of(given["user"])) : std::nullopt,
      given[by_name ? "password" : "token"]};
  parts.gate.sign_in(
      call.request, credentials,
      [respond = call.respond,
       ways = ways_of(parts.plant.config().http.value())](const auto& signed_in) {
        if (!signed_in) return respond(signed_in.error());
        respond(with_cookie(session_view(signed_in->first, ways, true), signed_in->second));
      });
}

void delete_session(Parts& parts, Call& call) {
  parts.gate.sign_out(call.request, [respond = call.respond](std::string cookie) {
    respond(with_cookie(Json::object(), std::move(cookie)));
  });
}

}  // namespace signgate::console
