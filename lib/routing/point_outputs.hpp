#pragma once

#include "gateway/plant.hpp"

namespace signgate::routing {

/// Keeps the outputs' points as the logic has them, by each device's own `set` command. It writes
/// again after a failure or an outage, and when the point is seen to change to something else.
class PointOutputs final : public gateway::Listener {
 public:
  explicit PointOutputs(gateway::Plant& plant) : plant_(plant) {}

  void plant_changed() override;
  void device_changed(const device::Device& device) override;
  void point_changed(const device::Device& device, std::size_t point) override;
  void result(const std::string& device, const device::Request& request,
              const device::Verdict& verdict) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  struct Point {
    enum class State { owed, being_written, written };

    logic::Output* output = nullptr;
    device::Device* device = nullptr;

    std::optional<std::string> wanted;
    std::optional<std::string> last_read;
    State state = State::owed;
    TimePoint rests_until = long_ago;

    bool is_offline() const { return device->availability() == device::Availability::offline; }
    TimePoint due() const;
  };

  gateway::Plant& plant_;
  std::map<std::string, Point> points_;  // by "device.point"
};

}  // namespace signgate::routing
