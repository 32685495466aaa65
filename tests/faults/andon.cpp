#include "faults/andon.hpp"

namespace signgate::test {

namespace {

/// Within this, neither gateway can tell whether a reset came before a press or after it.
constexpr Duration in_flight = 3s;

}  // namespace

Andon::Andon(Rig& rig, Peer& second, std::uint32_t seed, Words& broken)
    : rig_(rig), second_(second), dice_(seed), broken_(broken) {
  for (const auto& it : stations_) rig_.broker.publish_to_all({"andon/" + it.first, "0", 0, true});
}

std::string Andon::make_traffic() {
  const std::string name = dice_.one_in(2) ? "a" : "b";
  Station& station = stations_[name];
  if (station.is_pressed) return dice_.one_in(2) ? toggle(name) : "";
  if (rig_.now < station.changed_at + in_flight) return "";
  return station.is_calling && !dice_.one_in(4) ? reset(name) : toggle(name);
}

std::string Andon::toggle(const std::string& name) {
  Station& station = stations_[name];
  station = {.is_pressed = !station.is_pressed, .is_calling = true, .changed_at = rig_.now};
  rig_.broker.publish_to_all({"andon/" + name, station.is_pressed ? "1" : "0", 0, true});
  return fmt::format("button {} {}", name, station.is_pressed ? "down" : "up");
}

std::string Andon::reset(const std::string& name) {
  stations_[name] = {.changed_at = rig_.now};
  const bool is_by_button = dice_.one_in(2);
  rig_.broker.publish_to_all(
      is_by_button
          ? mqtt::Message{"andon-done/" + name, "1", 1}
          : mqtt::Message{"annex/plant/cmd/reset", dump({{"alarm", "andon/" + name + "/0"}}), 1});
  return fmt::format("reset {} by {}", name, is_by_button ? "button" : "annex");
}

void Andon::check_both() {
  for (const auto& [name, station] : stations_) {
    for (gateway::Plant* plant : {&rig_.plant(), &second_.plant()}) {
      const logic::Alarm* alarm = plant->alarms().find("andon/" + name + "/0");
      if ((alarm != nullptr && alarm->is_active()) != station.is_calling)
        broken_.push_back(fmt::format("{} has the call of station {} {}",
                                      plant->config().mqtt.prefix, name,
                                      station.is_calling ? "closed" : "open"));
    }
    const std::string light = rig_.retained["light/" + name];
    if (light != (station.is_calling ? "RED" : "GREEN"))
      broken_.push_back(fmt::format("the light of station {} is '{}'", name, light));
  }
}

}  // namespace signgate::test
