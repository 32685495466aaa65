#pragma once

#include "config/plant.hpp"
#include "families/registry.hpp"
#include "subcommands.hpp"

namespace signgate::cli {

/// A plant of one device, named "device", from flags in place of a file. `keys` are further keys of
/// that device. Prints what is wrong.
std::optional<config::Plant> plant_from_flags(const PortOptions& port, const std::string& model,
                                              const Json& keys, const families::Registry& registry);

/// KEY=VALUE pairs as an object. A value is JSON if it starts with [ or {, and a file in base64 if
/// it is image=@FILE.
Result<Json> read_pairs(const Words& pairs);

}  // namespace signgate::cli
