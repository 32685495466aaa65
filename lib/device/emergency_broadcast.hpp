#pragma once

#include "device/driver.hpp"

namespace signgate::device {

/// The frame with which all these signs take their words for an emergency, if there is one.
std::optional<bus::Transaction> common_broadcast(
    const std::vector<std::pair<const Driver*, text::Markup>>& signs);

/// Gives an emergency to all signs of an `all_listed` wire at once. That is only a head start: each
/// driver then goes on as it always does, and so proves or repairs its own sign.
class EmergencyBroadcast {
 public:
  explicit EmergencyBroadcast(const Wire& wire) : wire_(wire) {}

  /// Ask at each turn for pages, so that it sees the emergency end.
  std::optional<Step> next();

 private:
  enum class Progress { not_begun, way_made, sent };

  Step step_of(bus::Transaction transaction, Progress reached);

  const Wire& wire_;
  std::vector<Page> pages_;  // the emergency, on each sign
  Progress progress_ = Progress::not_begun;
};

}  // namespace signgate::device
