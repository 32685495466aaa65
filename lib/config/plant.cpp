#include "config/plant.hpp"

namespace signgate::config {

void for_each_source(const Plant& plant, const std::function<void(const Source&)>& visit) {
  for (const Variable& variable : plant.variables) for_each_source(variable, visit);
  for (const AlarmTable& table : plant.alarms) {
    for (const AlarmSource& entry : table.sources) visit(entry.source);
    for (const AckButton& button : table.buttons) visit(button.press.source);
  }
  for (const Device& device : plant.devices) for_each_source(device, visit);
}

}  // namespace signgate::config
