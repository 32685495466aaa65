#include "device/alarm_messages.hpp"
#include "text/panel.hpp"

namespace signgate::device {
namespace {

constexpr std::array changing_fields{"age", "index", "count"};

std::string field_of(const logic::Alarm& alarm, const std::string& name) {
  if (name == "text") return alarm.facts.text;
  if (const auto field = alarm.facts.fields.find(name); field != alarm.facts.fields.end())
    return field->second;
  if (name == "id") return alarm.facts.id;
  if (name == "priority") return std::string(name_of(alarm.priority));
  if (name == "zone") return join(alarm.facts.zones, " ");
  if (name != "since") return "";
  const LocalTime time = local_time(alarm.since_wall);
  return fmt::format("{:02}:{:02}", time.hour, time.minute);
}

const text::Markup& text_for(const logic::Alarm& alarm, const config::AlarmMessage& message) {
  if (alarm.was_acknowledged() && message.acknowledged_markup) return *message.acknowledged_markup;
  return alarm.first_out && message.first_out_markup ? *message.first_out_markup : message.markup;
}

std::string on_one_line(std::string words) {
  std::ranges::replace(words, '\n', ' ');
  return words;
}

void append_parts(text::Line& line, const Words& parts, const text::Style& style,
                  const std::function<bool(const std::string&)>& knows) {
  for (std::size_t at = 0; at < parts.size(); ++at) {
    if (at % 2 == 0) {
      line.append(on_one_line(parts[at]), style);
    } else if (knows(parts[at])) {
      line.append({.kind = text::Span::Kind::variable, .style = style, .text = parts[at]});
    } else {
      line.append(fmt::format("{{{}}}", parts[at]), style);
    }
  }
}

}  // namespace

std::string page_id_of(const logic::Alarm& alarm, const config::AlarmMessage& message) {
  return message.repeats_table ? alarm.facts.id + "#" + message.name : alarm.facts.id;
}

std::optional<int> slot_of(const logic::Alarm& alarm, const config::AlarmMessage& message) {
  const bool has_other_words = alarm.was_acknowledged() && message.acknowledged_markup;
  return message.uses_slots && !has_other_words ? alarm.facts.slot : std::nullopt;
}

text::Markup words_of(const logic::Alarm& alarm, const config::AlarmMessage& message,
                      const text::Panel& panel,
                      const std::function<bool(const std::string&)>& knows) {
  text::Markup words = text_for(alarm, message);
  for (text::Line& line : words.lines) {
    for (text::Span& span : std::exchange(line.spans, {})) {
      const bool is_field =
          span.kind == text::Span::Kind::variable && contains(message.fields, span.text);
      if (is_field && span.text == "text" && !alarm.facts.parts.empty()) {
        append_parts(line, alarm.facts.parts, span.style, knows);
        continue;
      }
      if (is_field && !contains(changing_fields, span.text)) {
        line.append(text::formatted(span.format, on_one_line(field_of(alarm, span.text))),
                    span.style);
        continue;
      }
      if (is_field) span.text += " " + page_id_of(alarm, message);
      line.append(span);
    }
  }
  return text::flowed(words, panel, [](const std::string& name) {
    return name.starts_with("age ")              ? "00 min"
           : name.find(' ') != std::string::npos ? "00"
                                                 : "0000";
  });
}

TimePoint add_values(const AlarmListing::Entry& entry, TimePoint now,
                     std::map<std::string, std::string>& values) {
  const std::string id = page_id_of(*entry.alarm, *entry.message);
  const Words& fields = entry.message->fields;
  if (contains(fields, "index")) values["index " + id] = std::to_string(entry.index);
  if (contains(fields, "count")) values["count " + id] = std::to_string(entry.count);
  if (!contains(fields, "age")) return never;
  // Coarse, as each change rewrites the page.
  const Duration age = now - entry.alarm->since;
  const Duration unit = age < 2h ? 1min : age < 48h ? 1h : 24h;
  values["age " + id] = fmt::format("{} {}", age / unit,
                                    unit == 1min ? "min"
                                    : unit == 1h ? "h"
                                                 : "d");
  return now + unit - age % unit;
}

}  // namespace signgate::device
