#pragma once

#include "config/plant.hpp"
#include "config/section.hpp"

namespace signgate::config {

Mqtt read_mqtt(const NodePtr& node, const std::string& gateway_id,
               const std::filesystem::path& folder, Diagnostics& diagnostics);

}  // namespace signgate::config
