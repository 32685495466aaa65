#include "config/alarm_message_reader.hpp"

#include "config/condition_reader.hpp"
#include "config/spreadsheet.hpp"
#include "text/markup_parser.hpp"

namespace signgate::config {

Keys AlarmMessage::keys() {
  return {
      {tables,
       param::text("each", "an alarm table, or a list of them: one page for each active alarm")
           .list(32)},
      param::text("zone", "with each: only the alarms of these zones").list(256),
      param::text("text", "each alarm's page, in markup"),
      choice("order", "with each: which alarm comes first", {"oldest", "newest"}),
      param::text("acknowledged", "with each: another text for acknowledged alarms, or hide"),
      param::text("first_out", "with each: another text for a machine's first alarm, or only"),
      {uses_slots, boolean("slots", "with each: false shows a row's text though it has a slot")},
      priority_key(priority, "in place of the rows' priorities"),
      nested("when", "while it lists them", when_shape()),
  };
}

AlarmMessageReader::AlarmMessageReader(const std::vector<AlarmTable>& tables,
                                       Diagnostics& diagnostics)
    : tables_(tables), diagnostics_(diagnostics) {
  for (const AlarmTable& table : tables) {
    TableSummary& offer = offers_.emplace_back(TableSummary{table.fields()});
    for (const AlarmRow& row : table.rows) {
      offer.zones.insert(row.zones.begin(), row.zones.end());
      if (row.slot) offer.slots.insert(*row.slot);
    }
    if (table.escalation)
      offer.zones.insert(table.escalation->zones.begin(), table.escalation->zones.end());
  }
}

AlarmMessageReader::TableSummary AlarmMessageReader::summary_for(const Words& tables,
                                                                 const Position& at) const {
  TableSummary all{.fields = {alarm_fields.begin(), alarm_fields.end()}};
  for (const std::string& name : tables) {
    const auto index = index_named(tables_, name);
    if (!index) {
      diagnostics_.error(
          at, "unknown alarm table {}; {}", quote(name),
          tables_.empty() ? "declare it under 'alarms'" : suggest(name, names_in(tables_)));
      continue;
    }
    all.is_known = all.is_known && !tables_[*index].rows.empty();
    const TableSummary& offer = offers_[*index];
    std::copy_if(offer.fields.begin(), offer.fields.end(), std::back_inserter(all.fields),
                 [&](const std::string& field) { return !contains(all.fields, field); });
    all.zones.insert(offer.zones.begin(), offer.zones.end());
    all.slots.insert(offer.slots.begin(), offer.slots.end());
  }
  return all;
}

text::Markup AlarmMessageReader::read_text(const std::string& source, const Position& at,
                                           const TableSummary& offer, VariableScope& variables,
                                           AlarmMessage& message) const {
  auto markup = diagnostics_.checked(at, text::parse_markup(source));
  if (!markup) return {};
  for (text::Line& line : markup->lines) {
    for (text::Span& span : line.spans) {
      if (span.kind != text::Span::Kind::variable) continue;
      if (contains(offer.fields, column_name(span.text))) {
        if (variables.knows(span.text))
          diagnostics_.warn(at, "here {{{}}} is the alarm's, and not the variable of that name",
                            span.text);
        span.text = column_name(span.text);
        add_once(message.fields, span.text);
      } else if (variables.knows(span.text)) {
        variables.find(span.text, at);
      } else if (offer.is_known) {
        diagnostics_.error(at, "{} is no variable, column or level of the topic; {}",
                           quote(span.text), suggest(span.text, offer.fields));
      }
    }
  }
  return *markup;
}

void AlarmMessageReader::check_zones(const AlarmMessage& message, const TableSummary& offer,
                                     const Position& at) const {
  const auto is_captured = [](const std::string& zone) {
    return zone.find('{') != std::string::npos;
  };
  if (!diagnostics_.ok() || std::any_of(offer.zones.begin(), offer.zones.end(), is_captured))
    return;
  for (const std::string& zone : message.zones) {
    if (!offer.zones.contains(zone))
      diagnostics_.warn(at, "no alarm is in zone {}; {}", quote(zone),
                        suggest(zone, {offer.zones.begin(), offer.zones.end()}));
  }
}

void AlarmMessageReader::add_to(Device& device, const Node::Entry& entry,
                                VariableScope& variables) const {
  AlarmMessage message{.name = entry.name};
  const Section section(entry.value, message.keys(), "message " + quote(entry.name), diagnostics_);
  const TableSummary offer = summary_for(message.tables, section.at("each"));
  const std::string first_out = lower(section.text("first_out").value_or("false"));
  message.at = section.at(section.has("text") ? "text" : "each");
  message.zones = zones_of(section);
  message.hides_acknowledged = lower(section.text("acknowledged").value_or("")) == "hide";
  message.only_first_out = first_out == "only" || first_out == "true";
  message.newest_first = section.text("order") == "newest";
  message.when = read_condition(section.node("when"), variables);
  const auto text_of = [&](const char* key, const std::string& fallback = "") {
    return read_text(section.text(key).value_or(fallback), section.at(key), offer, variables,
                     message);
  };
  message.markup = text_of("text", "{levels}{text}");
  if (section.has("acknowledged") && !message.hides_acknowledged)
    message.acknowledged_markup = text_of("acknowledged");
  if (!message.only_first_out && first_out != "false")
    message.first_out_markup = text_of("first_out");
  if (message.tables.empty()) section.error("each", "each needs the name of an alarm table");
  if (section.has("zone") && message.zones.empty() && diagnostics_.ok())
    section.error("zone", "zone has no value; name one, or remove it for all");
  if (!message.when.tests_values() && message.when.kind != Condition::Kind::always &&
      section.node("when")->kind == Node::Kind::scalar)
    section.error("when", "beside 'each', when takes a condition such as {{topic: ...}}");
  check_zones(message, offer, section.at("zone"));
  for (const AlarmMessage& earlier : device.alarm_messages) {
    for (const std::string& table : earlier.tables)
      message.repeats_table = message.repeats_table || contains(message.tables, table);
  }
  if (message.uses_slots) device.alarm_slots.insert(offer.slots.begin(), offer.slots.end());
  if (message.uses_slots && !offer.slots.empty()) variables.import_registers();
  device.alarm_messages.push_back(std::move(message));
}

}  // namespace signgate::config
