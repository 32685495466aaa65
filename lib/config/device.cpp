#include "config/device.hpp"

#include <cmath>

#include "base/scalar.hpp"

namespace signgate::config {

std::string Source::text() const {
  if (!metric) return topic + (path.empty() ? "" : " [" + path.text() + "]") + point;
  return fmt::format("Sparkplug {}/{}{}{} [{}]", metric->group, metric->node,
                     metric->device.empty() ? "" : "/", metric->device, metric->name);
}

double Scaling::applied_to(double raw) const {
  const double number = raw * scale + offset;
  if (offset == 0) return number;
  // Near zero the offset cancels the leading digits, and binary dust would be all that is left.
  const int places = 13 - static_cast<int>(std::floor(std::log10(std::abs(offset))));
  return places < 0 || places > 20
             ? number
             : read_number(fmt::format("{:.{}f}", number, places)).value_or(number);
}

std::vector<const Message*> manual_messages(const Device& device) {
  std::vector<const Message*> manual;
  for (const Message& message : device.messages) {
    if (message.when.kind == Condition::Kind::manual) manual.push_back(&message);
  }
  return manual;
}

std::string describe(const Condition& when, const Device& device) {
  using enum Condition::Kind;
  if (when.kind == always) return "always";
  if (when.kind == manual) return "when raised";
  if (when.kind == broker_lost) return "when the broker is lost";
  std::string text =
      "when " + (when.kind == variable ? device.variables[when.variable].name : when.source.text());
  if (when.bit) text += fmt::format(" bit {}", *when.bit);
  if (when.equals) text += " equals " + *when.equals;
  if (when.above) text += " above " + format_number(*when.above);
  if (when.below) text += " below " + format_number(*when.below);
  return when.missing ? text + " is missing" : text;
}

}  // namespace signgate::config
