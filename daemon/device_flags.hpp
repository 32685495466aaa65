#pragma once

#include "config/plant.hpp"
#include "device/family.hpp"
#include "subcommands.hpp"

namespace signgate::cli {

/// A plant of one device, named "device", from flags in place of a file. `keys` are further keys of
/// that device. Prints what is wrong.
std::optional<config::Plant> plant_from_flags(const PortOptions& port, const std::string& model,
                                              const Json& keys);

/// KEY=VALUE pairs, or whole JSON objects, merged into one object. A value that is a JSON array or
/// object is taken as such, except for `text` and `markup`. image=@FILE reads the file as base64.
Result<Json> read_pairs(const Words& pairs);

}  // namespace signgate::cli
