#include "config/threshold_check.hpp"

#include "base/scalar.hpp"

namespace signgate::config {
namespace {

using Messages = std::vector<const Message*>;

/// Whether it can be true at that value, as it can within a deadband.
bool covers(const Condition& when, double value) {
  if (!when.equals.empty()) return is_one_of(when.equals, format_number(value));
  return (!when.above || value > *when.above - when.deadband) &&
         (!when.at_least || value >= *when.at_least - when.deadband) &&
         (!when.below || value < *when.below + when.deadband) &&
         (!when.at_most || value <= *when.at_most + when.deadband);
}

void check_messages_on_one_value(const Messages& messages, Diagnostics& diagnostics) {
  std::map<double, const Message*> by_upper_bound;
  for (const Message* message : messages) {
    if (message->when.below) by_upper_bound.emplace(*message->when.below, message);
  }
  for (const Message* upper : messages) {
    if (!upper->when.above) continue;
    const double bound = *upper->when.above;
    const auto lower = by_upper_bound.find(bound);
    const auto covers_bound = [&](const Message* other) { return covers(other->when, bound); };
    if (lower == by_upper_bound.end() ||
        std::any_of(messages.begin(), messages.end(), covers_bound))
      continue;
    diagnostics.warn(upper->at,
                     "at exactly {}, neither {} nor {} is active; to include it, write at_least "
                     "for above, or at_most for below",
                     format_number(bound), quote(upper->name), quote(lower->second->name));
  }
}

}  // namespace

void check_thresholds(const Device& device, Diagnostics& diagnostics) {
  std::map<std::string, Messages> by_subject;
  for (const Message& message : device.messages) {
    if (message.when.has_bounds() || !message.when.equals.empty())
      by_subject[subject_of(message.when, device.variables)].push_back(&message);
  }
  for (const auto& entry : by_subject) check_messages_on_one_value(entry.second, diagnostics);
}

}  // namespace signgate::config
