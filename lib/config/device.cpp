#include "config/device.hpp"

#include "base/scalar.hpp"

namespace signgate::config {

std::string describe(const Condition& when, const Device& device) {
  using enum Condition::Kind;
  if (when.kind == always) return "always";
  if (when.kind == manual) return "when raised";
  if (when.kind == broker_lost) return "when the broker is lost";
  std::string text =
      "when " + (when.kind == variable ? device.variables[when.variable].name : when.source.text());
  if (when.equals) text += " equals " + *when.equals;
  if (when.above) text += " above " + format_number(*when.above);
  if (when.below) text += " below " + format_number(*when.below);
  return when.missing ? text + " is missing" : text;
}

}  // namespace signgate::config
