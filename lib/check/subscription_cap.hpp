#pragma once

#include "config/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::check {

/// As few as `max_subscriptions` asks for, with room for the marker's.
std::vector<mqtt::Subscription> within_cap(std::vector<mqtt::Subscription> wanted,
                                           const config::Mqtt& settings);

/// The filters that the cap makes of the plant file's topics, for `check`. Empty without a cap.
Words capped_filters(const config::Plant& plant);

void check_subscription_cap(const config::Plant& plant, config::Diagnostics& diagnostics);

}  // namespace signgate::check
