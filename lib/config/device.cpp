#include "config/device.hpp"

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
  for (const AlarmMessage& message : device.alarm_messages) for_each_source(message.when, visit);
}

}  // namespace signgate::config
