#pragma once

#include "mqtt/message.hpp"
#include "state/state_keeper.hpp"

namespace signgate::state {

/// Notes under `key` which retained topics are in use, and deletes from the broker those that were
/// in use before, in this run or an earlier one, and no longer are.
void replace_retained_topics(StateKeeper& keeper, const std::string& key, Words topics,
                             mqtt::Outlet& outlet);

}  // namespace signgate::state
