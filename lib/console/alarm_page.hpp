#pragma once

#include "console/alarm_index.hpp"
#include "gateway/plant.hpp"
#include "http/message.hpp"

namespace signgate::console {

/// One page of the alarms that a query selects, with the counts for its filters, as JSON.
Result<std::string> alarm_page(const gateway::Plant& plant, AlarmIndex& index,
                               const http::Target& target);
/// Those of these ids that are active or shelved, in the same form.
std::string alarms_with_ids(const gateway::Plant& plant, AlarmIndex& index, const Words& ids);
/// For the head of every page.
Json alarm_summary(const gateway::Plant& plant, AlarmIndex& index);

}  // namespace signgate::console
