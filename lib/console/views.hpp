#pragma once

#include "check/preview.hpp"
#include "console/recent.hpp"

// The JSON of docs/reference/http.md.
namespace signgate::console {

Json plant_view(const gateway::Plant& plant, const Recent& recent);
/// The devices that have changed since a revision, a page at a time.
Json devices_view(const gateway::Plant& plant, const Recent& recent, std::uint64_t since);
Json device_view(const gateway::Plant& plant, const Recent& recent, const device::Device& device,
                 TimePoint now);
/// Each message, notice and alarm of a sign: whether it shows, and why.
Json messages_view(const gateway::Plant& plant, const device::Device& device, TimePoint now);
Json bus_view(const gateway::Line& line);

// The documents that hold pixels.

/// What the sign was given. Null for a device that is no sign.
Json face_view(const device::Device& device);
/// For the full-screen page: the same, but while its face is not known, what it should be showing.
Json screen_view(const device::Device& device);
/// For a device that is a screen: its words, for a browser to set in type.
Json page_view(const device::ScreenDriver::Edition& edition, const device::Device& screen);
Json preview_view(const check::Preview& preview);

/// The sign's messages with a condition, and its alarms, that a notice of this priority would hide.
Json alarms_hidden_by(config::Priority priority, const device::Device& device,
                      const config::Plant& plant);

/// What only the running service knows.
struct ServiceStats {
  std::uint64_t received = 0;
  std::uint64_t dropped = 0;
  std::uint64_t malformed = 0;
  Duration loop_lag{};
};

/// In Prometheus's text format.
std::string metrics_of(const gateway::Plant& plant, const Recent& recent,
                       const ServiceStats& stats);

}  // namespace signgate::console
