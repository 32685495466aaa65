#include "console/api.hpp"

#include "console/guard.hpp"

namespace signgate::console {

namespace {

void run(const Route& route, const std::weak_ptr<Parts>& weak_parts,
         const std::shared_ptr<Call>& call, const http::ReadBody& read_body) {
  read_body(route.largest_body, [&route, weak_parts, call](std::string body) {
    const std::shared_ptr<Parts> parts = weak_parts.lock();
    if (!parts) return;
    call->body = std::move(body);
    parts->host.wake();
    route.answer(*parts, *call);
  });
}

}  // namespace

Result<Json> Call::arguments(const Params& params) const {
  return parse_json(body).and_then([&](const Json& given) {
    return read_arguments(params, given.is_object() ? given : Json::object());
  });
}

Api::Api(boost::asio::io_context& loop, gateway::Plant& plant, Host host, access::Gate& gate,
         std::filesystem::path history_file)
    : parts_(std::make_shared<Parts>(loop, plant, std::move(host), gate, std::move(history_file))) {
  parts_->recent.plant_changed();
  plant.add_listener(parts_->recent);
}

bool Api::matches(const Route& route, Call& call) const {
  const Words& path = call.target.path;
  if (route.path == "FILE") {
    call.name = path.empty() ? "index.html" : join(path, "/");
    return parts_->host.assets.contains(call.name);
  }
  return std::ranges::equal(split(route.path, '/'), path,
                            [&](const std::string& level, const std::string& given) {
                              if (level == "COMMAND") return true;
                              if (level != "NAME" && level != "PLANT") return level == given;
                              call.name = given;
                              return level == "NAME" || parts_->plant.is_own_name(given);
                            });
}

const Route* Api::find_route(Call& call) const {
  Words methods;
  for (const Route& route : routes()) {
    if (!matches(route, call)) continue;
    if (route.method == call.request.method) return &route;
    add_once(methods, std::string(route.method));
  }
  if (methods.empty()) {
    call.refuse(no_such_thing());
    return nullptr;
  }
  if (contains(methods, "GET")) methods.emplace_back("HEAD");
  http::Response response =
      http::error_response(405, error_of(ErrorCode::not_allowed, "this takes {}", join(methods)));
  response.headers.emplace_back("Allow", join(methods));
  call.respond(std::move(response));
  return nullptr;
}

void Api::handle(const http::Request& request, const http::ReadBody& read_body,
                 const http::Respond& respond) {
  const auto call = std::make_shared<Call>(Call{request, http::Target(request.target), respond});
  const config::Http& settings = parts_->plant.config().http.value();
  if (const Result<> host = check_host(request, settings); !host) return call->refuse(host.error());
  const Route* route = find_route(*call);
  if (route == nullptr) return;
  // Other sites may link to the console.
  const bool is_harmless = route->answer == get_asset || route->answer == get_health;
  if (const Result<> origin = check_origin(request, settings); !origin && !is_harmless)
    return call->refuse(origin.error());
  if (!route->role || (route->role == config::Role::viewer && is_reading_open(request, settings)))
    return run(*route, parts_, call, read_body);
  if (!settings.has_sign_in())
    return call->refuse(
        {ErrorCode::not_allowed,
         "this console is read-only; give it an http.users_file or an http.token_file"});
  admit(*route, call, read_body);
}

void Api::admit(const Route& route, const std::shared_ptr<Call>& call,
                const http::ReadBody& read_body) {
  const config::Http& settings = parts_->plant.config().http.value();
  const char* advice = settings.token.empty()        ? "sign in first"
                       : settings.users_file.empty() ? "the token is missing"
                                                     : "sign in first, or give the token";
  const http::Response challenge = parts_->gate.challenge(call->request, advice);
  parts_->gate.identify(call->request, [&route, parts = std::weak_ptr(parts_), call, read_body,
                                        challenge](const auto& identified) {
    if (!identified) return call->respond(identified.error());
    call->caller = *identified;
    if (!call->caller) return call->respond(challenge);
    if (call->caller->role >= route.role) return run(route, parts, call, read_body);
    call->refuse(error_of(ErrorCode::not_allowed, "this needs the role {}, and {} has the role {}",
                          name_of(route.role.value()), call->caller->name,
                          name_of(call->caller->role)));
  });
}

}  // namespace signgate::console
