#pragma once

#include "gateway/plant.hpp"

// What a bare value does, whether it came by a `set/` topic or by Sparkplug.
namespace signgate::routing {

struct Write {
  logic::Reading reading;
  logic::Event event;
  std::string_view sender;
  TimePoint now;
  bool retained = false;                   // it has the retain flag, so it must not act
  std::optional<TimePoint> delayed_since;  // the broker kept it through a gap that began then
};

/// The name is a variable's, a point's, "alarm/NAME" or "show/text".
void set_named(gateway::Plant& plant, device::Device& device, const std::string& name,
               const Write& write);
void set_plant_variable(gateway::Plant& plant, const std::string& name, const Write& write);

void write_point(gateway::Plant& plant, device::Device& device, const std::string& point,
                 const Write& write);
void switch_alarm(gateway::Plant& plant, device::Device& device, const std::string& message,
                  const Write& write);
/// An empty one hides.
void show_text(gateway::Plant& plant, device::Device& device, const Write& write);

}  // namespace signgate::routing
