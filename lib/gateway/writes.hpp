#pragma once

#include "gateway/plant.hpp"

// What a bare value does to a device, whether it came by a `set/` topic or by Sparkplug.
namespace signgate::gateway {

/// The name is a variable's, a point's, "alarm/NAME" or "show/text".
void set_named(Plant& plant, device::Device& device, const std::string& name,
               const device::Reading& reading, std::string_view origin, TimePoint now);

void write_point(Plant& plant, device::Device& device, const std::string& point,
                 const device::Reading& reading, TimePoint now);
void switch_alarm(Plant& plant, device::Device& device, const std::string& message,
                  const device::Reading& reading, TimePoint now);
/// An empty one hides.
void show_text(Plant& plant, device::Device& device, const device::Reading& reading, TimePoint now);

}  // namespace signgate::gateway
