#pragma once

#include "base/log.hpp"
#include "config/plant.hpp"
#include "console/api.hpp"
#include "families/registry.hpp"

namespace signgate::runtime {

/// Runs the gateway until SIGTERM or SIGINT. On SIGHUP it reads `file` again.
Result<> serve(const std::filesystem::path& file, config::Plant plant,
               const families::Registry& registry, console::Assets assets, Log& log);

}  // namespace signgate::runtime
