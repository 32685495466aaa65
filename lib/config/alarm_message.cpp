#include "config/alarm_filter.hpp"
#include "config/alarm_table.hpp"
#include "config/item_list.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"
#include "text/markup.hpp"

namespace signgate::config {
namespace {

/// Of all the tables that a message names.
struct TableSummary {
  Words fields = to_words(alarm_fields);
  std::set<std::string> zones;
  std::set<int> slots;
  std::set<std::string> variables;  // that their rows' texts may name
  bool is_known = true;             // false if a table could not be read
};

TableSummary summary_for(const Words& names, const std::vector<AlarmTable>& tables,
                         const Section& section) {
  TableSummary all;
  for (const std::string& name : names) {
    const auto index = index_named(tables, name);
    if (!index) {
      refuse_unknown_table(name, names_in(tables), section, "each");
      continue;
    }
    const AlarmTable& table = tables[*index];
    all.is_known = all.is_known && !table.sources.empty();
    for (const std::string& field : table.fields) add_once(all.fields, field);
    for (const auto& [typed, variable] : table.text_variables) {
      if (typed == variable) all.variables.insert(variable);
    }
    all.zones.insert(table.zones.begin(), table.zones.end());
    all.slots.insert(table.slots.begin(), table.slots.end());
  }
  return all;
}

text::Markup read_text(const std::string& source, const Position& at, const TableSummary& offer,
                       VariableScope& variables, AlarmMessage& message) {
  Diagnostics& diagnostics = variables.diagnostics();
  auto markup = diagnostics.checked(at, text::parse_markup(source));
  if (!markup) return {};
  for (text::Line& line : markup->lines) {
    for (text::Span& span : line.spans) {
      if (span.kind != text::Span::Kind::variable) continue;
      if (contains(offer.fields, column_name(span.text))) {
        if (variables.knows(span.text))
          diagnostics.warn(at, "here {{{}}} is the alarm's, and not the variable of that name",
                           span.text);
        span.text = column_name(span.text);
        add_once(message.fields, span.text);
      } else if (variables.knows(span.text)) {
        variables.find(span.text, at);
      } else if (offer.is_known) {
        diagnostics.error(at, "{} is no variable, column or level of the topic; {}",
                          quote(span.text), suggest(span.text, offer.fields));
      }
    }
  }
  return *markup;
}

/// The first few join the device's own, so that a sign with registers has some for them.
void find_row_variables(const TableSummary& offer, const Section& section,
                        VariableScope& variables) {
  constexpr std::size_t most_taken = 8;
  std::size_t taken = 0;
  for (const std::string& name : offer.variables) {
    if (!variables.knows(name)) {
      section.warn("each", "a row's text has {{{}}}, which is no variable, and shows as it stands",
                   name);
    } else if (taken < most_taken) {
      variables.find(name, section.at("each"));
      ++taken;
    }
  }
}

/// What no variable, and nothing of the list's own, is named is a field of its items.
text::Markup read_item_text(const Section& section, ItemList& list, VariableScope& variables,
                            AlarmMessage& message) {
  const Position at = section.at("text");
  text::Markup markup =
      variables.diagnostics()
          .checked(at, text::parse_markup(section.text("text").value_or("{item}")))
          .value_or(text::Markup());
  for (const std::string& name : text::variables_in(markup)) {
    const bool is_of_list = name == "index" || name == "count";
    if (!is_of_list && !index_named(list.fields, name) && variables.knows(name)) {
      variables.find(name, at);
      continue;
    }
    if (!is_of_list) list.add_field(name, at, variables.diagnostics());
    add_once(message.fields, name);
  }
  return markup;
}

/// For a page that is no single alarm's or item's. Besides variables, it may name `own`.
text::Markup read_summary(const std::string& source, const Position& at, const Words& own,
                          VariableScope& variables) {
  text::Markup markup =
      variables.diagnostics().checked(at, text::parse_markup(source)).value_or(text::Markup());
  for (const std::string& name : text::variables_in(markup)) {
    if (!contains(own, name)) variables.find(name, at);
  }
  return markup;
}

Join read_join(const NodePtr& node, VariableScope& variables) {
  const Section section(node, Join::keys(), "join", variables.diagnostics());
  // With something behind it, a separator keeps its blanks and its line break.
  const NodePtr with = section.node("with");
  Join join{read_summary((with ? with->scalar : ", ") + "|", section.at("with"), {}, variables),
            read_summary(section.text("text").value_or("{items}"), section.at("text"),
                         {"items", "count", "more"}, variables)};
  const Words named = text::variables_in(join.markup);
  if (variables.diagnostics().ok() && !contains(named, "items") && !contains(named, "count"))
    section.warn("text", "without {{items}} or {{count}}, this page says nothing of them");
  if (!join.separator.lines.empty()) join.separator.lines.back().spans.back().text.pop_back();
  return join;
}

void read_list_message(const Section& section, VariableScope& variables, AlarmMessage& message) {
  for (const char* key : {"zone", "order", "acknowledged", "first_out", "slots"}) {
    if (section.has(key))
      section.error(key, "{} is for an alarm table; a list has 'where' and 'sort'", key);
  }
  ItemList list = read_item_list(section, variables);
  message.markup = read_item_text(section, list, variables, message);
  list.finish();
  message.list = std::make_shared<const ItemList>(std::move(list));
}

void read_table_message(const Section& section, const std::vector<AlarmTable>& tables,
                        VariableScope& variables, Device& device, AlarmMessage& message) {
  constexpr std::size_t most_tables = 32;
  for (const Key& key : ItemList::message_keys()) {
    if (section.has(key.name))
      section.error(key.name, "{} is for a list in a payload, as in each: {{topic: ...}}",
                    key.name);
  }
  for (const NodePtr& name : section.list("each")) {
    if (name->kind != Node::Kind::empty) add_once(message.tables, std::string(trim(name->scalar)));
  }
  if (message.priority == Priority::emergency)
    section.error(
        "priority",
        "give 'priority: emergency' to the table or its rows, so that they cannot be shelved");
  if (message.tables.empty()) section.error("each", "each needs the name of an alarm table");
  if (message.tables.size() > most_tables)
    return section.error("each", "each takes at most {} tables", most_tables);
  const TableSummary offer = summary_for(message.tables, tables, section);
  const std::string first_out = lower(section.text("first_out").value_or("false"));
  message.zones = zones_of(section);
  message.hides_acknowledged = lower(section.text("acknowledged").value_or("")) == "hide";
  message.only_first_out = first_out == "only" || first_out == "true";
  message.newest_first = section.text("order") == "newest";
  message.uses_slots = message.uses_slots && !section.has("join");
  const auto text_of = [&](const char* key, const std::string& fallback = "") {
    return read_text(section.text(key).value_or(fallback), section.at(key), offer, variables,
                     message);
  };
  message.markup = text_of("text", "{levels}{text}");
  if (section.has("acknowledged") && !message.hides_acknowledged)
    message.acknowledged_markup = text_of("acknowledged");
  if (!message.only_first_out && first_out != "false")
    message.first_out_markup = text_of("first_out");
  if (section.has("zone") && message.zones.empty() && variables.diagnostics().ok())
    section.error("zone", "zone has no value; name one, or remove it for all");
  if (section.diagnostics().ok() && !message.zones.empty())
    warn_of_unknown_zones(message.zones, to_words(offer.zones), section.at("zone"),
                          section.diagnostics());
  find_row_variables(offer, section, variables);
  for (const AlarmMessage& earlier : device.alarm_messages) {
    for (const std::string& table : earlier.join ? Words() : earlier.tables)
      message.repeats_table = message.repeats_table || contains(message.tables, table);
  }
  if (message.uses_slots) device.alarm_slots.insert(offer.slots.begin(), offer.slots.end());
  if (message.uses_slots && !offer.slots.empty()) variables.import_registers();
}

}  // namespace

Keys AlarmMessage::keys() {
  return Keys{
             nested("each",
                    "one page for each active alarm of these tables, or for each item of a "
                    "source's list",
                    shape::either({shape::one_or_list(shape::types({"string", "integer"})),
                                   shape::of<ItemList>()})),
             {limit, integer("limit", "with each: only the first so many", 1, 1000)},
             nested("join", "with each: one page for all", shape::of<Join>()),
             param::text("empty", "with each: the page while there is none"),
             param::text("zone", "with each: only the alarms of these zones").list(256),
             param::text("text", "each alarm's page, in markup"),
             choice("order", "with each: which alarm comes first", {"oldest", "newest"}),
             param::text("acknowledged",
                         "with each: another text for acknowledged alarms, or hide"),
             param::text("first_out",
                         "with each: another text for a machine's first alarm, or only"),
             {uses_slots,
              boolean("slots", "with each: false shows a row's text though it has a slot")},
             priority_key(priority, "in place of the rows' priorities"),
             nested("when", "while it lists them", when_shape()),
         } +
         ItemList::message_keys();
}

void add_alarm_message(Device& device, const Node::Entry& entry,
                       const std::vector<AlarmTable>& tables, VariableScope& variables) {
  AlarmMessage message{.name = entry.name};
  const Section section(entry.value, message.keys(), "message " + quote(entry.name),
                        variables.diagnostics());
  message.at = section.at(section.has("text") ? "text" : "each");
  message.when = read_condition(section.node("when"), variables);
  if (!message.when.tests_values() && message.when.kind != Condition::Kind::always &&
      section.node("when")->kind == Node::Kind::scalar)
    section.error("when", "beside 'each', when takes a condition such as {{topic: ...}}");
  if (section.node("each")->kind == Node::Kind::mapping) {
    read_list_message(section, variables, message);
  } else {
    read_table_message(section, tables, variables, device, message);
  }
  if (section.has("join")) message.join = read_join(section.node("join"), variables);
  if (const auto source = section.text("empty"))
    message.empty_markup = read_summary(*source, section.at("empty"), {}, variables);
  if (entry.name == "show" && (message.join || message.empty_markup))
    section.error("", "the name 'show' belongs to the show command's message; choose another");
  device.alarm_messages.push_back(std::move(message));
}

}  // namespace signgate::config
