#include "config/device.hpp"

#include <cmath>

#include "base/scalar.hpp"

namespace signgate::config {
namespace {

std::string clause_of(const Condition& when, const Device& device) {
  using enum Condition::Kind;
  Words parts;
  for (const Condition& part : when.parts) parts.push_back("(" + clause_of(part, device) + ")");
  const std::string subject = when.kind == variable ? device.variables[when.variable].name
                              : when.kind == source ? when.source.text()
                              : when.kind == negation
                                  ? "not " + join(parts)
                                  : join(parts, when.kind == all ? " and " : " or ");
  return subject + describe_test(when);
}

void visit_sources(const Condition& when, const std::function<void(const Source&)>& visit) {
  visit(when.source);
  for (const Condition& part : when.parts) visit_sources(part, visit);
}

}  // namespace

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

std::string describe_test(const Condition& when) {
  std::string text;
  if (when.bit) text += fmt::format(" bit {}", *when.bit);
  if (!when.equals.empty()) text += " equals " + join(when.equals, " or ");
  if (when.above) text += " above " + format_number(*when.above);
  if (when.at_least) text += " at least " + format_number(*when.at_least);
  if (when.below) text += " below " + format_number(*when.below);
  if (when.at_most) text += " at most " + format_number(*when.at_most);
  if (when.missing) text += " is missing";
  if (when.deadband > 0) text += ", deadband " + format_number(when.deadband);
  if (when.delays.on > 0s) text += ", for " + format_duration(when.delays.on);
  if (when.delays.off > 0s) text += ", and " + format_duration(when.delays.off) + " longer";
  return text;
}

std::string describe(const Condition& when, const Device& device) {
  using enum Condition::Kind;
  if (when.kind == always) return "always";
  if (when.kind == manual) return "when raised";
  if (when.kind == broker_lost) return "when the broker is lost";
  return "when " + clause_of(when, device);
}

void for_each_source(const Device& device, const std::function<void(const Source&)>& visit) {
  for (const Variable& variable : device.variables) visit(variable.source);
  for (const Message& message : device.messages) visit_sources(message.when, visit);
  for (const AlarmMessage& message : device.alarm_messages) visit_sources(message.when, visit);
}

}  // namespace signgate::config
