#include "device/command.hpp"

namespace signgate::device {

std::function<void(const Json&)> Job::reporter() {
  if (reports == nullptr) reports = std::make_shared<Json>(Json::object());
  return [reports = reports](const Json& more) { reports->update(more, true); };
}

bool Job::touches(const Words& things) const {
  return std::ranges::any_of(things, [&](const std::string& thing) {
    return contains(sets, thing) || contains(ends, thing);
  });
}

bool is_lasting(const Commands& commands, std::string_view name) {
  const auto index = index_named(commands, name);
  return index && commands[*index].kind == Command::Kind::lasting;
}

Error ttl_passed_in_gap() {
  return {ErrorCode::expired, "the gateway was away for longer than its ttl"};
}

Error marked_bad() {
  return {ErrorCode::bad_payload, "the value is null, or its source marks it bad"};
}

Error sent_during_gap() {
  return {ErrorCode::expired, "it was sent while the gateway was away from the broker"};
}

std::string_view name_of(Status status) {
  constexpr std::array names{"confirmed", "sent", "deferred", "failed", "rejected"};
  return entry_for(names, status);
}

Json to_json(const Request& request, const Verdict& verdict) {
  Json json{{"command", request.command}, {"status", name_of(verdict.status)}};
  if (!request.id.is_null()) json["id"] = request.id;
  if (!verdict.data.empty()) json["data"] = verdict.data;
  if (verdict.error) json["error"] = signgate::to_json(*verdict.error);
  return json;
}

Json to_json(const Command& command) {
  Json arguments = Json::array();
  for (const Param& param : command.params) {
    arguments.push_back({{"name", param.name},
                         {"help", param.help},
                         {"takes", range_of(param)},
                         {"required", param.is_required}});
  }
  return {{"name", command.name},
          {"help", command.help},
          {"needs_allow", command.kind == Command::Kind::dangerous},
          {"arguments", arguments}};
}

}  // namespace signgate::device
