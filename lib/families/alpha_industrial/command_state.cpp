#include "families/alpha_industrial/wanted_queue.hpp"

namespace signgate::alpha_industrial {

Json CommandState::to_json() const {
  Json json{{"triggered", triggered ? Json(*triggered) : Json()},
            {"added", added},
            {"variables", Json::array()},
            {"downloads", Json::array()}};
  for (const auto& [number, content] : variables) {
    const Word* word = std::get_if<Word>(&content);
    json["variables"].push_back(
        {{"number", number},
         {"value", word != nullptr ? Json(*word) : Json(std::get<std::string>(content))}});
  }
  for (const auto& [slot, download] : downloads) {
    json["downloads"].push_back({{"slot", slot},
                                 {"markup", download.markup},
                                 {"priority", config::name_of(download.priority)}});
  }
  return json;
}

CommandState CommandState::from_json(const Json& json) {
  CommandState command_state{.added = json.at("added").get<std::vector<int>>()};
  if (!json.at("triggered").is_null()) command_state.triggered = json["triggered"].get<int>();
  for (const Json& variable : json.at("variables")) {
    const Json& value = variable.at("value");
    command_state.variables[variable.at("number")] =
        value.is_string() ? Registers::Content(value.get<std::string>())
                          : Registers::Content(value.get<Word>());
  }
  for (const Json& download : json.at("downloads")) {
    command_state.downloads[download.at("slot")] = {
        download.at("markup"), config::priority_named(download.at("priority").get<std::string>())};
  }
  return command_state;
}

}  // namespace signgate::alpha_industrial
