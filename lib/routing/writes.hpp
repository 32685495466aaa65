#pragma once

#include "gateway/plant.hpp"

// What a bare value does, whether it came by a `set/` topic or by Sparkplug.
namespace signgate::routing {

struct Write {
  logic::Reading reading;
  logic::Logic::Event event;
  bool retained = false;                   // it has the retain flag, so it must not act
  std::optional<TimePoint> delayed_since;  // the broker kept it through a gap that began then
};

/// The name is a variable's, a point's, "alarm/NAME" or "show/text".
void set_named(gateway::Plant& plant, device::Device& device, const std::string& name,
               const Write& write, TimePoint now);
void set_plant_variable(gateway::Plant& plant, const std::string& name, const Write& write,
                        TimePoint now);

void write_point(gateway::Plant& plant, device::Device& device, const std::string& point,
                 const Write& write, TimePoint now);
void switch_alarm(gateway::Plant& plant, device::Device& device, const std::string& message,
                  const Write& write, TimePoint now);
/// An empty one hides.
void show_text(gateway::Plant& plant, device::Device& device, const Write& write, TimePoint now);

}  // namespace signgate::routing
