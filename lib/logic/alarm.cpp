#include "logic/alarm.hpp"

#include "text/unicode.hpp"

namespace signgate::logic {
namespace {

/// A row's text or zone, with the levels in it.
struct Filled {
  std::string text;
  Words parts{""};
  bool names_level = false;
};

Filled filled_in(std::string_view typed, const config::AlarmTable& table,
                 const std::vector<config::Capture>& captures, const Words& levels) {
  Filled filled;
  while (!typed.empty()) {
    const std::size_t end = typed.starts_with('{') ? typed.find('}') : std::string_view::npos;
    const std::string_view name = end != std::string_view::npos ? typed.substr(1, end - 1) : "";
    const auto capture = name.empty() ? std::nullopt : index_named(captures, column_name(name));
    const std::string* variable = name.empty() ? nullptr : find_in(table.text_variables, name);
    const bool is_named = capture || variable != nullptr;
    const std::string_view piece = typed.substr(0, is_named ? end + 1 : typed.find('{', 1));
    const std::string_view shown = capture ? levels[*capture] : piece;
    filled.text += shown;
    filled.names_level = filled.names_level || capture;
    if (variable != nullptr && !capture) {
      append(filled.parts, Words{*variable, ""});
    } else {
      filled.parts.back() += shown;
    }
    typed.remove_prefix(piece.size());
  }
  if (filled.parts.size() == 1) filled.parts = Words();
  return filled;
}

}  // namespace

/// Two long words that start alike must still give two ids, and the same ones on every gateway.
std::string bounded(const std::string& word) {
  constexpr std::size_t longest = 48;
  std::string kept = text::clipped(word, longest);
  if (kept == word) return kept;
  std::uint32_t digest = 0;
  for (const unsigned char letter : word) digest = digest * 31 + letter;
  return fmt::format("{}{:08x}", kept, digest);
}

Words levels_in(std::string_view topic, const std::vector<config::Capture>& captures) {
  if (captures.empty()) return {};
  const Words all = split(topic, '/');
  Words levels;
  for (const config::Capture& capture : captures) {
    const auto first =
        all.begin() + std::min(std::ssize(all), static_cast<std::ptrdiff_t>(capture.level));
    levels.push_back(bounded(
        join({first, capture.takes_rest || first == all.end() ? all.end() : first + 1}, "/")));
  }
  return levels;
}

std::string group_of(const config::AlarmTable& table, const Words& levels) {
  return levels.empty() ? table.name : table.name + "/" + join(levels, "/");
}

AlarmFacts facts_of(const config::AlarmTable& table, const config::AlarmRow& row,
                    const std::vector<config::Capture>& captures, const Words& levels) {
  Filled words = filled_in(row.text, table, captures, levels);
  AlarmFacts facts{.table = table.name,
                   .group = group_of(table, levels),
                   .text = std::move(words.text),
                   .parts = std::move(words.parts),
                   .priority = row.priority,
                   .slot = row.slot,
                   .fields = {{"name", row.name}}};
  facts.id = facts.group + "/" + row.name;
  for (const std::string& zone : row.zones)
    facts.zones.push_back(column_name(filled_in(zone, table, captures, levels).text));
  if (row.bit) facts.fields["bit"] = std::to_string(*row.bit);
  if (!row.code.empty()) facts.fields["code"] = row.code;
  // A text that names its machine needs no further word of it.
  if (!levels.empty() && !words.names_level) facts.fields["levels"] = join(levels, " ") + ": ";
  for (std::size_t column = 0; column < row.cells.size(); ++column)
    facts.fields[table.columns[column]] = row.cells[column];
  if (!row.tag.empty()) facts.fields["tag"] = row.tag;
  for (std::size_t index = 0; index < captures.size(); ++index) {
    if (!captures[index].name.empty()) facts.fields[captures[index].name] = levels[index];
  }
  return facts;
}

Json record_of(const AlarmFacts& facts) {
  return {{"group", facts.group},  {"text", facts.text},
          {"parts", facts.parts},  {"priority", name_of(facts.priority)},
          {"zones", facts.zones},  {"slot", facts.slot.value_or(0)},
          {"fields", facts.fields}};
}

AlarmFacts read_facts(const std::string& id, const Json& record) {
  const int slot = record.at("slot");
  return {.id = id,
          .table = std::string(table_of(id)),
          .group = record.at("group"),
          .text = record.at("text"),
          .parts = record.value("parts", Words()),
          .priority = config::priority_named(record.at("priority").get<std::string>()),
          .zones = record.at("zones"),
          .slot = slot > 0 ? std::optional(slot) : std::nullopt,
          .fields = record.at("fields")};
}

Json record_of(const Alarm& alarm, const TimeConverter& converter) {
  Json record = record_of(alarm.facts);
  if (alarm.latched_at) record["latched_at"] = converter.stamp(*alarm.latched_at);
  if (!alarm.acknowledged_by.empty()) record["by"] = alarm.acknowledged_by;
  record.update(Json{
      {"occurrence", alarm.occurrence},
      {"state", name_of(alarm.state)},
      {"number", alarm.number},
      {"since", converter.stamp(alarm.since)},
      {"reported_since", unix_milliseconds(alarm.since_wall)},
      {"unattended_since", converter.stamp(alarm.unattended_since)},
      {"began_after", converter.stamp(alarm.began_after > long_ago ? alarm.began_after : never)},
      {"acknowledged_at", converter.stamp(alarm.acknowledged_at.value_or(never))},
      {"escalation_level", alarm.escalation_level},
      {"first_out", alarm.first_out}});
  return record;
}

Alarm read_alarm(const std::string& id, const Json& record, const TimeConverter& converter) {
  // If the clock has been set back past it, it counts from now.
  const auto time_of = [&](const char* key) {
    return std::min(converter.time_of(record.at(key).get<std::int64_t>()), converter.now() - 1ns);
  };
  const auto state = static_cast<AlarmState>(
      index_of(alarm_state_names, record.at("state").get<std::string>()).value_or(0));
  return {.facts = read_facts(id, record),
          .occurrence = record.at("occurrence"),
          .state = state == AlarmState::cleared ? AlarmState::unacknowledged : state,
          .number = record.at("number"),
          .since = time_of("since"),
          .since_wall = from_unix_milliseconds(record.at("reported_since")),
          .unattended_since = time_of("unattended_since"),
          .began_after = converter.past_time_of(record.at("began_after")),
          .acknowledged_at = record.at("acknowledged_at").is_null()
                                 ? std::nullopt
                                 : std::optional(time_of("acknowledged_at")),
          .latched_at =
              record.contains("latched_at") ? std::optional(time_of("latched_at")) : std::nullopt,
          .acknowledged_by = record.value("by", ""),
          .escalation_level = std::max(record.at("escalation_level").get<int>(), 0),
          .first_out = record.at("first_out")};
}

Shelf Shelf::from_record(const Json& record, const TimeConverter& converter) {
  return {.until = converter.time_of(record.at("until").get<std::int64_t>()),
          .decided_at = converter.past_time_of(record.at("decided_at")),
          .revision = record.at("revision"),
          .is_estimate = true,
          .is_in_force = record.at("in_force"),
          .forget_at = converter.time_of(record.at("forget_at").get<std::int64_t>()),
          .by = record.value("by", "")};
}

Json Shelf::record(const TimeConverter& converter) const {
  return {{"until", converter.stamp(until)},
          {"decided_at", converter.stamp(decided_at)},
          {"revision", revision},
          {"in_force", is_in_force},
          {"forget_at", converter.stamp(forget_at)},
          {"by", by}};
}

}  // namespace signgate::logic
