#pragma once

#include "gateway/state_keeper.hpp"
#include "mqtt/message.hpp"

namespace signgate::gateway {

/// Notes under `key` which retained topics are in use, and deletes from the broker those that were
/// in use before, in this run or an earlier one, and no longer are.
void replace_retained_topics(StateKeeper& keeper, const std::string& key, Words topics,
                             mqtt::Outlet& outlet);

}  // namespace signgate::gateway
