#include "config/device_parts.hpp"

#include "config/condition_reader.hpp"
#include "config/keys.hpp"
#include "config/source_reader.hpp"
#include "config/variable_reader.hpp"
#include "text/markup_parser.hpp"

namespace signgate::config {

Message read_message(const Node::Entry& entry, VariableScope& variables, Diagnostics& diagnostics) {
  const Section section(entry.value, keys::message(), "message " + quote(entry.name), diagnostics);
  Message message{.name = entry.name,
                  .at = section.at(section.has("text") ? "text" : "slot"),
                  .slot = section.get<int>("slot"),
                  .priority = priority_named(section.text("priority")),
                  .when = read_condition(section.node("when"), variables, diagnostics)};
  if (entry.name == "show")
    diagnostics.error(entry.at,
                      "the name 'show' belongs to the show command's message; choose another");
  if (section.count_given({"text", "slot"}) == 0 && entry.value->kind != Node::Kind::scalar) {
    diagnostics.error(entry.at, "message {} needs a 'text', or the 'slot' where the sign has it",
                      quote(entry.name));
  }
  if (const auto source = section.get<std::string>("text")) {
    auto markup = text::parse_markup(*source);
    if (!markup) diagnostics.error(message.at, "{}", markup.error().message);
    message.markup = markup.value_or(text::Markup{});
    for (const std::string& name : text::variables_in(*message.markup)) {
      if (!variables.find(name, message.at, diagnostics)) message.markup = text::Markup{};
    }
  } else {
    variables.import_registers();
  }
  return message;
}

Point read_point(const Node::Entry& entry, Diagnostics& diagnostics) {
  const Section section(entry.value, keys::point(), "point " + quote(entry.name), diagnostics);
  Point point{.name = entry.name,
              .at = section.at("address"),
              .address = section.text("address"),
              .poll = section.duration("poll", 1s),
              .scaling = read_scaling(section),
              .writable = section.get<bool>("writable").value_or(false),
              .source = read_source(section)};
  if (section.has("topic") && !point.writable) {
    diagnostics.error(section.at("topic"),
                      "a topic writes the point, so it needs 'writable: true'");
  }
  return point;
}

Binding read_binding(const NodePtr& node, Diagnostics& diagnostics) {
  const Section section(node, keys::binding(), "a binding", diagnostics);
  Binding binding{.source = read_source(section),
                  .command = lower(section.text("command")),
                  .equals = read_equals(section)};
  warn_of_named_levels(binding.source, diagnostics);
  if (const NodePtr arguments = section.node("args");
      arguments && arguments->kind == Node::Kind::mapping) {
    binding.arguments = arguments->to_json();
  } else if (arguments) {
    diagnostics.error(arguments->at, "args must be a mapping, such as {{slot: $value}}");
  }
  return binding;
}

}  // namespace signgate::config
