#pragma once

#include "config/plant.hpp"
#include "device/command.hpp"

namespace signgate::gateway {

class Plant;

/// It needs no wire, so it is done at once, and returns its result's data.
using PlantCommand = device::CommandOf<Result<Json>(Plant&, const device::Request&,
                                                    const Json& arguments, TimePoint now)>;

/// Those on `plant/cmd/`, with this plant file.
std::vector<PlantCommand> commands_of(const config::Plant& plant);

}  // namespace signgate::gateway
