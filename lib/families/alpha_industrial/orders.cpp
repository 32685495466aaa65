#include "families/alpha_industrial/orders.hpp"

namespace signgate::alpha_industrial {

Json Orders::to_json() const {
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

Orders Orders::from_json(const Json& json) {
  Orders orders{.added = json.at("added").get<std::vector<int>>()};
  if (!json.at("triggered").is_null()) orders.triggered = json["triggered"].get<int>();
  for (const Json& variable : json.at("variables")) {
    const Json& value = variable.at("value");
    orders.variables[variable.at("number")] = value.is_string()
                                                  ? Cells::Content(value.get<std::string>())
                                                  : Cells::Content(value.get<Word>());
  }
  for (const Json& download : json.at("downloads")) {
    orders.downloads[download.at("slot")] = {
        download.at("markup"), config::priority_named(download.at("priority").get<std::string>())};
  }
  return orders;
}

}  // namespace signgate::alpha_industrial
