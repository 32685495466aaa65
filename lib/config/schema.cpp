#include "config/schema.hpp"

#include "config/keys.hpp"

namespace signgate::config {
namespace {

using Parts = std::map<std::string, Json>;

Json any_of(const std::vector<Json>& choices) { return {{"anyOf", choices}}; }
Json type(const Json& name) { return {{"type", name}}; }
Json matching(const std::string& pattern) { return {{"type", "string"}, {"pattern", pattern}}; }
Json reference(const std::string& name) { return {{"$ref", "#/definitions/" + name}}; }
Json one_or_list(const Json& item) {
  return any_of({item, {{"type", {"array", "null"}}, {"items", item}}});
}
Json by_name(const Json& entry) {
  return {{"type", {"object", "null"}}, {"additionalProperties", entry}};
}

/// The list is for completion; the pattern takes any letter case, which JSON Schema has no flag
/// for.
Json words(const Words& choices) {
  Words patterns;
  for (const std::string& choice : choices) {
    std::string& pattern = patterns.emplace_back();
    for (const char letter : choice)
      pattern += std::isalpha(letter) != 0 ? fmt::format("[{}{:c}]", letter, std::toupper(letter))
                                           : fmt::format("[{}]", letter);
  }
  return any_of({{{"enum", choices}}, matching("^(" + join(patterns, "|") + ")$")});
}

Json scalar_schema(const Param& key) {
  std::vector<Json> forms;
  switch (key.kind) {
    case Param::Kind::structure: return Json::object();
    case Param::Kind::text: return type({"string", "number", "boolean"});
    case Param::Kind::integer:
      forms = {{{"type", "integer"},
                {"minimum", static_cast<int>(key.min)},
                {"maximum", static_cast<int>(key.max)}},
               reference("digits")};
      break;
    case Param::Kind::number: forms = {type("number"), reference("digits")}; break;
    case Param::Kind::boolean: forms = {reference("truth")}; break;
    case Param::Kind::duration: forms = {reference("duration")}; break;
    case Param::Kind::choice:
      if (contains(key.choices, "5")) forms = {{{"enum", {5}}}};
      break;
  }
  if (!key.choices.empty()) forms.push_back(words(key.choices));
  if (contains(key.choices, "off")) forms.push_back({{"const", false}});
  forms.push_back(reference("parameter"));
  return any_of(forms);
}

/// With `partial`, nothing is required: a map or a device may have only some of the keys.
Json object(const Params& keys, const Parts& parts = {}, bool partial = false) {
  Json schema{{"type", {"object", "null"}},
              {"additionalProperties", false},
              {"patternProperties", {{"^(x-|<<$)", true}}}};
  for (const Param& key : keys) {
    Json& property = schema["properties"][key.name];
    property = parts.contains(key.name) ? parts.at(key.name)
               : key.max_items > 0      ? one_or_list(scalar_schema(key))
                                        : scalar_schema(key);
    property["description"] = key.help;
    if (key.is_required && !partial) schema["required"].push_back(key.name);
  }
  return schema;
}

Json alarm_table() {
  Json row = object(keys::alarm_row());
  row["additionalProperties"] = true;
  return object(keys::alarm_table(), {{"rows", one_or_list(row)},
                                      {"ack", one_or_list(object(keys::ack_button()))},
                                      {"escalate", object(keys::escalation())}});
}

Params all_device_keys(const Catalog& catalog) {
  Params keys = keys::device(models_in(catalog));
  for (auto [model, defaults] : catalog) {
    for (const Param& key : defaults.keys()) {
      if (!index_named(keys, key.name)) keys.push_back(key);
      // Families may share a key, each with its own range.
      Param& shared = keys[*index_named(keys, key.name)];
      shared.min = std::min(shared.min, key.min);
      shared.max = std::max(shared.max, key.max);
    }
  }
  return keys;
}

}  // namespace

Json plant_schema(const Catalog& catalog) {
  const Json scalar = type({"string", "number", "boolean", "null"});
  const Json when = any_of(
      {words({"always", "manual", "broker_lost"}), reference("parameter"), reference("condition")});
  const Json conditions = one_or_list(reference("condition"));
  const Parts device_parts{
      {"variables", by_name(reference("variable"))},
      {"messages", by_name(reference("message"))},
      {"points", by_name(reference("point"))},
      {"bindings", one_or_list(reference("binding"))},
      {"map", one_or_list(any_of({type({"string", "number", "boolean"}),
                                  object(keys::map_use(), {{"with", by_name(scalar)}})}))},
      {"with", by_name(scalar)},
      {"parameters", by_name(scalar)}};
  Json schema = object(
      keys::plant(),
      {{"gateway", object(keys::gateway())},
       {"mqtt", object(keys::mqtt(), {{"tls", object(keys::tls())}})},
       {"http", object(keys::http())},
       {"sparkplug", object(keys::sparkplug())},
       {"home_assistant", object(keys::home_assistant())},
       {"buses", by_name(object(keys::bus()))},
       {"variables", by_name(reference("variable"))},
       {"schedules", by_name(object(keys::schedule()))},
       {"alarms", by_name(alarm_table())},
       {"maps", by_name(reference("device"))},
       {"devices",
        by_name({{"allOf", {reference("device"), {{"not", {{"required", {"parameters"}}}}}}}})},
       {"groups", by_name(one_or_list(type({"string", "integer"})))}});
  schema.update(
      {{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "signgate plant file"}});
  schema["definitions"] = {
      {"digits", matching("^[-+]?(0[xX][0-9a-fA-F]+|[0-9.]+([eE][-+]?[0-9]+)?)$")},
      {"duration", any_of({matching("^[0-9.]+ *([mM][sS]?|[sS]([eE][cC])?|[mM][iI][nN]|[hHdD])$"),
                           {{"const", 0}}})},
      {"truth",
       any_of({type({"boolean", "integer"}), words({"true", "false", "on", "off", "yes", "no"})})},
      {"parameter", matching("\\$[({]")},
      {"device", object(all_device_keys(catalog) +
                            Params{param::structure(
                                "parameters", "in a map: its parameters, with their defaults")},
                        device_parts, true)},
      {"variable",
       object(keys::variable(), {{"labels", by_name(scalar)},
                                 {"colors", by_name(type("string"))},
                                 {"since", any_of({type("string"), reference("condition")})},
                                 {"restart", reference("condition")},
                                 {"pause", reference("condition")},
                                 {"reset", reference("condition")}})},
      {"message", object(keys::alarm_message() + keys::message(), {{"when", when}})},
      {"condition",
       object(keys::condition(), {{"all", conditions}, {"any", conditions}, {"not", conditions}})},
      {"point", object(keys::point(), {}, true)},
      {"binding", object(keys::binding())}};
  return schema;
}

}  // namespace signgate::config
