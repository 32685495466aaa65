#include "config/device.hpp"

#include "config/item_list.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"
#include "text/markup.hpp"

namespace signgate::config {

std::vector<const text::Markup*> AlarmMessage::texts() const {
  std::vector<const text::Markup*> texts{&markup};
  if (acknowledged_markup) texts.push_back(&*acknowledged_markup);
  if (first_out_markup) texts.push_back(&*first_out_markup);
  return texts;
}

std::vector<const Message*> manual_messages(const Device& device) {
  std::vector<const Message*> manual;
  for (const Message& message : device.messages) {
    if (message.when.kind == Condition::Kind::manual) manual.push_back(&message);
  }
  return manual;
}

void for_each_source(const Device& device, const std::function<void(const Source&)>& visit) {
  for (const Variable& variable : device.variables) {
    if (!variable.of_plant) for_each_source(variable, visit);
  }
  for (const Message& message : device.messages) for_each_source(message.when, visit);
  for (const AlarmMessage& message : device.alarm_messages) {
    for_each_source(message.when, visit);
    if (message.list) visit(message.list->source);
  }
}

Keys Message::keys() {
  return {param::text("text", "the message, in markup"),
          {slot, integer("slot", "its place in the sign's memory", 0, 4095)},
          priority_key(priority, "higher ones hide lower ones"),
          nested("when", "what makes it active", when_shape())};
}

Message read_message(const Node::Entry& entry, VariableScope& variables) {
  Diagnostics& diagnostics = variables.diagnostics();
  Message message{.name = entry.name};
  const Section section(entry.value, message.keys(), "message " + quote(entry.name), diagnostics);
  message.at = section.at(section.has("text") ? "text" : "slot");
  message.when = read_condition(section.node("when"), variables);
  if (entry.name == "show")
    diagnostics.error(entry.at,
                      "the name 'show' belongs to the show command's message; choose another");
  if (section.count_given({"text", "slot"}) == 0 && entry.value->kind != Node::Kind::scalar) {
    diagnostics.error(entry.at, "message {} needs a 'text', or the 'slot' where the sign has it",
                      quote(entry.name));
  }
  if (const auto source = section.text("text")) {
    message.markup =
        diagnostics.checked(message.at, text::parse_markup(*source)).value_or(text::Markup{});
    for (const std::string& name : text::variables_in(*message.markup)) {
      if (!variables.find(name, message.at)) message.markup = text::Markup{};
    }
  } else {
    variables.import_registers();
  }
  return message;
}

Keys Point::keys() {
  return Keys{
             {address, param::text("address", "its address in the device, such as CW3").required()},
             {poll, duration("poll", "how often it is read", 20ms, 24h).or_word("off")},
             {writable, boolean("writable", "whether MQTT may write it")}} +
         scaling.keys() + source.payload_keys();
}

Point read_point(const Node::Entry& entry, Diagnostics& diagnostics) {
  Point point{.name = entry.name};
  const Section section(entry.value, point.keys(), "point " + quote(entry.name), diagnostics);
  point.at = section.at("address");
  check_scaling(point.scaling, section);
  finish_source(point.source, section);
  if (section.has("topic") && !point.writable)
    section.error("topic", "a topic writes the point, so it needs 'writable: true'");
  return point;
}

Keys Binding::keys() {
  Keys keys = source.payload_keys();
  keys.front().is_required = true;
  return keys +
         Keys{{equals,
               param::text("equals", "run only when the value is this, or one of these").list(256)},
              {command, param::text("command", "the command to run").required()},
              nested("args", "its arguments, with $value for the payload")};
}

Binding read_binding(const NodePtr& node, Diagnostics& diagnostics) {
  Binding binding{.arguments = std::make_shared<const Json>(Json::object())};
  const Section section(node, binding.keys(), "a binding", diagnostics);
  binding.command = lower(binding.command);
  finish_source(binding.source, section);
  check_equals(binding.equals, section);
  warn_of_named_levels(binding.source, diagnostics);
  if (const NodePtr arguments = section.node("args");
      arguments && arguments->kind == Node::Kind::mapping) {
    binding.arguments = std::make_shared<const Json>(arguments->to_json());
  } else if (arguments) {
    section.error("args", "args must be a mapping, such as {{slot: $value}}");
  }
  return binding;
}

}  // namespace signgate::config
