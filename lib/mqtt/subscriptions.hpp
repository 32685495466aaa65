#pragma once

#include <vector>

#include "mqtt/message.hpp"

namespace signgate::mqtt {

/// Subscriptions of which no two match one topic, as a broker may deliver its messages once for
/// each. Two that merely overlap are widened into one, which asks for all that either did.
std::vector<Subscription> without_overlaps(std::vector<Subscription> wanted);

}  // namespace signgate::mqtt
