#include <boost/container_hash/hash.hpp>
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

using Entry = AlarmListing::Entry;
using Knows = std::function<bool(const std::string&)>;

void append_value(text::Line& line, const text::Line& typed, const text::Span& span,
                  const std::string& value) {
  const std::string words = text::formatted(span.format, on_one_line(value));
  line.append(typed.has_tabs() && span.format.width > 0 ? text::with_digit_blanks(words) : words,
              span.style);
}

void append_alarm_field(text::Line& line, const text::Line& typed, text::Span span,
                        const Entry& entry, const Knows& knows) {
  if (span.text == "text" && !entry.alarm->facts.parts.empty())
    return append_parts(line, entry.alarm->facts.parts, span.style, knows);
  if (!contains(changing_fields, span.text))
    return append_value(line, typed, span, field_of(*entry.alarm, span.text));
  span.text += " " + page_id_of(entry);
  line.append(span);
}

void append_item_field(text::Line& line, const text::Line& typed, text::Span span,
                       const Entry& entry) {
  const auto place = index_named(entry.message->list->fields, span.text);
  if (!place)
    return append_value(line, typed, span,
                        std::to_string(span.text == "index" ? entry.index : entry.count));
  const logic::ItemList::Field& field = (*entry.item)[*place];
  span.style.color = field.color.value_or(span.style.color);
  append_value(line, typed, span, field.text);
}

/// For one alarm or item.
text::Markup filled(const Entry& entry, const Knows& knows) {
  const config::AlarmMessage& message = *entry.message;
  text::Markup words = entry.alarm != nullptr ? text_for(*entry.alarm, message) : message.markup;
  for (text::Line& line : words.lines) {
    const text::Line typed = line;
    line.spans.clear();
    for (const text::Span& span : typed.spans) {
      if (span.kind != text::Span::Kind::variable || !contains(message.fields, span.text)) {
        line.append(span);
      } else if (entry.alarm != nullptr) {
        append_alarm_field(line, typed, span, entry, knows);
      } else {
        append_item_field(line, typed, span, entry);
      }
    }
  }
  return words;
}

/// Its first line goes on where the page ends. What has no tags of its own takes `style`.
void append_words(text::Markup& page, const text::Markup& words, const text::Style& style) {
  for (const text::Line& line : words.lines) {
    if (&line != &words.lines.front()) page.lines.push_back({.align = page.lines.back().align});
    if (line.has_tabs()) page.lines.back().align = text::Align::left;
    for (text::Span span : line.spans) {
      if (span.style == text::Style() && !words.tags.has_color) span.style = style;
      page.lines.back().append(span);
    }
  }
}

text::Markup joined(const Entry& entry, const Knows& knows) {
  const config::Join& join = entry.message->join.value();
  const std::size_t more = entry.count - entry.joined.size();
  text::Markup page = join.markup;
  page.lines.clear();
  for (const text::Line& line : join.markup.lines) {
    page.lines.push_back({{}, line.align, line.scroll, line.rightwards});
    for (const text::Span& span : line.spans) {
      const std::string name = span.kind == text::Span::Kind::variable ? span.text : "";
      if (name == "count" || name == "more") {
        append_value(page.lines.back(), line, span,
                     std::to_string(name == "count" ? entry.count : more));
      } else if (name == "items") {
        for (const Entry& part : entry.joined) {
          if (part.index > 1) append_words(page, join.separator, span.style);
          append_words(page, filled(part, knows), span.style);
        }
        if (more > 0 && entry.joined.size() != entry.message->limit)
          page.lines.back().append(" ...", span.style);
      } else {
        page.lines.back().append(span);
      }
    }
  }
  return page;
}

}  // namespace

std::string page_id_of(const Entry& entry) {
  const config::AlarmMessage& message = *entry.message;
  if (entry.item != nullptr) return fmt::format("{}#{}", message.name, entry.index);
  if (entry.alarm == nullptr) {
    // An emergency is joined with nothing, so that a roll call finds it by its id.
    const logic::Alarm* first = entry.joined.empty() ? nullptr : entry.joined.front().alarm;
    return first != nullptr && first->is_emergency() ? first->facts.id + "#" + message.name
                                                     : message.name;
  }
  return message.repeats_table || message.join ? entry.alarm->facts.id + "#" + message.name
                                               : entry.alarm->facts.id;
}

std::optional<int> slot_of(const Entry& entry) {
  if (entry.alarm == nullptr) return std::nullopt;
  const bool has_other_words =
      entry.alarm->was_acknowledged() && entry.message->acknowledged_markup;
  return entry.message->uses_slots && !has_other_words ? entry.alarm->facts.slot : std::nullopt;
}

std::uint64_t revision_of(const Entry& entry) {
  if (entry.alarm != nullptr) return entry.alarm->revision;
  std::size_t hash = entry.count;
  for (const Entry& part : entry.joined) boost::hash_combine(hash, revision_of(part));
  if (entry.item == nullptr) return hash;
  for (const logic::ItemList::Field& field : *entry.item) {
    boost::hash_combine(hash, field.text);
    boost::hash_combine(hash, field.color.value_or(text::Color::red));
  }
  return hash;
}

text::Markup words_of(const Entry& entry, const text::Panel& panel, const Knows& knows) {
  const bool is_one = entry.alarm != nullptr || entry.item != nullptr;
  const text::Markup words = is_one                 ? filled(entry, knows)
                             : entry.joined.empty() ? entry.message->empty_markup.value()
                                                    : joined(entry, knows);
  return text::flowed(words, panel, [](const std::string& name) {
    return name.starts_with("age ")              ? "00 min"
           : name.find(' ') != std::string::npos ? "00"
                                                 : "0000";
  });
}

TimePoint add_values(const Entry& entry, TimePoint now,
                     std::map<std::string, std::string>& values) {
  if (entry.alarm == nullptr) {
    TimePoint due = never;
    for (const Entry& part : entry.joined) due = std::min(due, add_values(part, now, values));
    return due;
  }
  const std::string id = page_id_of(entry);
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
