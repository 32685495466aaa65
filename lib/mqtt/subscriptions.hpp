#pragma once

#include <vector>

#include "mqtt/message.hpp"

namespace signgate::mqtt {

/// Leaves out each subscription that another covers. Those that merely overlap all stay, on the
/// same terms, so a broker may deliver a message once for each, but the copies are alike.
std::vector<Subscription> without_covered(std::vector<Subscription> wanted);

/// Joins neighbours by wildcards, the nearest first, until there are no more than `most`. It may
/// not get there, as it never joins across first levels, nor into what is under `own_prefix`.
std::vector<Subscription> joined(std::vector<Subscription> wanted, std::size_t most,
                                 const std::string& own_prefix);

}  // namespace signgate::mqtt
