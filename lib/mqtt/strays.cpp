#include "mqtt/strays.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace signgate::mqtt {
namespace {

/// RabbitMQ spells a topic as AMQP does, with '.' for '/' and '*' for '+', and then back.
std::string as_rabbitmq_delivers(std::string filter) {
  std::ranges::replace(filter, '.', '/');
  std::ranges::replace(filter, '*', '+');
  return filter;
}

}  // namespace

void Strays::expect(const Words& filters) {
  expected_ = {};
  by_changed_name_ = {};
  for (const std::string& filter : filters) {
    expected_[filter] = true;
    if (const std::string changed = as_rabbitmq_delivers(filter); changed != filter)
      by_changed_name_[changed] = filter;
  }
  reported_.clear();
}

std::optional<Strays::Report> Strays::note(const std::string& topic) {
  if (reported_.size() >= most_reported || expected_.has_match(topic)) return std::nullopt;
  std::string meant;
  by_changed_name_.for_each_match(topic, [&](const std::string& filter) { meant = filter; });
  const bool is_first =
      reported_.insert(std::hash<std::string>()(meant.empty() ? topic : meant)).second;
  if (!is_first) return std::nullopt;
  const std::string cause =
      meant.empty()
          ? "the broker has changed its topic, or has kept a subscription of an earlier plant file"
          : fmt::format(
                "it is {} with '/' for '.' or '+' for '*', as RabbitMQ delivers it, so use a "
                "topic without those",
                quote(meant));
  return Report{fmt::format("a message on {} matches no subscription; {}", quote(topic), cause),
                meant};
}

}  // namespace signgate::mqtt
