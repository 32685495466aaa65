#pragma once

#include "config/plant.hpp"
#include "config/section.hpp"

namespace signgate::config {

std::optional<Http> read_http(const NodePtr& node, const std::filesystem::path& folder,
                              const std::string& host_name, Diagnostics& diagnostics);

}  // namespace signgate::config
