#pragma once

#include "console/recent.hpp"

// The JSON of docs/reference/http.md.
namespace signgate::console {

Json plant_view(const gateway::Plant& plant, const families::Registry& registry,
                const Recent& recent);
/// The devices that have changed since a revision, a page at a time.
Json devices_view(const gateway::Plant& plant, const Recent& recent, std::uint64_t since);
Json device_view(const gateway::Plant& plant, const Recent& recent, const device::Device& device,
                 TimePoint now);
Json bus_view(const gateway::Line& line);

}  // namespace signgate::console
