#include "config/item_list.hpp"

#include "config/alarm_sources.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

namespace {

struct FieldTest {
  Condition when;

  Keys keys() {
    return Keys{param::text("expr", "arithmetic on the item's fields and on variables"),
                param::text("path", "or one of its fields, with a test")} +
           when.test_keys();
  }
};

void read_fields(const Section& message, ItemList& list, VariableScope& scope) {
  Variables declared;
  VariableScope own(declared, scope.plant());
  read_variables(message.named("fields"), own);
  for (const Variable& variable : declared) {
    if (variable.computation || !variable.source.empty() || variable.stale_after ||
        variable.fixed_register)
      message.diagnostics().error(variable.at,
                                  "a field is the item's own, so it takes only what says how it is "
                                  "written, such as 'type' or 'labels'");
    const std::size_t place = list.add_field(variable.name, variable.at, message.diagnostics());
    list.fields[place].variable = variable;
  }
}

void read_where(const Section& message, ItemList& list, VariableScope& scope) {
  FieldTest test;
  const Section section(message.node("where"), test.keys(), "where", message.diagnostics());
  const auto typed = section.text("expr");
  if (section.count_given({"expr", "path"}) != 1 || (typed && section.entries().size() > 1))
    return section.error("",
                         "where takes either {{expr: ...}}, or a field and a test, as in {{path: "
                         "state, equals: open}}");
  if (!typed) {
    check_test(test.when, section);
    list.tested_field = list.add_field(section.text("path").value_or(""), section.at("path"),
                                       message.diagnostics());
    list.test = std::move(test.when);
    return;
  }
  const auto is_field = [&](const std::string& name) {
    return index_named(list.fields, name).has_value();
  };
  auto expression = Expression::parse(
      *typed, [&](const std::string& name) { return is_field(name) || scope.knows(name); },
      scope.plant().programs);
  if (!expression)
    return section.error("expr", "in the expression {}: {}", quote(*typed),
                         expression.error().message);
  for (const std::string& name : expression->names()) {
    if (is_field(name) || !scope.knows(name)) {
      list.operands.push_back({list.add_field(name, section.at("expr"), message.diagnostics())});
    } else {
      list.operands.push_back(
          {.variable = scope.find_number(name, section.at("expr")).value_or(0)});
    }
  }
  list.where = std::move(*expression);
}

}  // namespace

Keys ItemList::keys() {
  Keys keys = source.payload_keys() + keys_of<Decoding>();
  std::erase_if(keys, [](const Key& key) {
    return !contains(std::array{"topic", "path", "absent", "time", "online"}, key.name);
  });
  keys.front().is_required = true;
  keys.emplace_back(
      stale_after, duration("stale_after", "how long its items stay without news", 100ms, 24h * 365)
                       .or_word("off"));
  return keys;
}

Keys ItemList::message_keys() {
  return {
      nested("fields", "with a list: how fields of its items are written, by name",
             shape::by_name(shape::of<Variable>("variable"))),
      nested("where", "with a list: only the items that pass this", shape::of<FieldTest>()),
      param::text("sort",
                  "with a list: the field that orders its items; -field for the highest first")};
}

std::size_t ItemList::add_field(const std::string& name, const Position& at,
                                Diagnostics& diagnostics) {
  if (const auto known = index_named(fields, name)) return *known;
  if (fields.size() == most_fields) {
    diagnostics.error(at, "a message takes at most {} fields of its items", most_fields);
    return 0;
  }
  Field field{.name = name,
              .variable = {.name = name, .at = at, .type = Variable::Type::text},
              .capture = index_named(captures, column_name(name))};
  // `item` is the item itself, and `item.count` a field whose name means something else.
  constexpr std::string_view item = "item.";
  if (name != "item" && !field.capture)
    field.path =
        diagnostics
            .checked(at,
                     PayloadPath::parse(name.starts_with(item) ? name.substr(item.size()) : name))
            .value_or(PayloadPath());
  fields.push_back(std::move(field));
  return fields.size() - 1;
}

void ItemList::finish() {
  Decoding decoding = source.decoding();
  decoding.item_fields.emplace();
  for (const Field& field : fields) {
    if (!field.capture) decoding.item_fields->push_back(field.path);
  }
  source.own_decoding = std::make_shared<const Decoding>(std::move(decoding));
}

ItemList read_item_list(const Section& message, VariableScope& scope) {
  ItemList list;
  const Section each(message.node("each"), list.keys(), "each", message.diagnostics());
  finish_source(list.source, each);
  list.captures = take_captures(list.source, message.diagnostics());
  for (const Capture& capture : list.captures) {
    if (!capture.name.empty()) list.add_field(capture.name, list.source.at, message.diagnostics());
  }
  read_fields(message, list, scope);
  if (message.has("where")) read_where(message, list, scope);
  if (const auto name = message.text("sort")) {
    list.sorts_downwards = name->starts_with('-');
    list.sort_field = list.add_field(name->substr(list.sorts_downwards ? 1 : 0), message.at("sort"),
                                     message.diagnostics());
  }
  return list;
}

}  // namespace signgate::config
