#pragma once

#include "gateway/plant.hpp"

namespace signgate::runtime {

/// Tells systemd how the gateway is, and feeds its watchdog, from the event loop.
class SystemdNotifier final : public gateway::Listener {
 public:
  explicit SystemdNotifier(gateway::Plant& plant);

  void ready();
  void reloading();
  void stopping();

  void device_changed(const device::Device& /*device*/) override { changed_ = true; }
  void clock_was_set(const ClockSetting& /*setting*/) override { changed_ = true; }
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  /// What the status line has that no listener is told of.
  struct Health {
    bool broker_connected = false;
    bool state_stored = true;

    bool operator==(const Health&) const = default;
  };

  gateway::Plant& plant_;
  bool supervised_;
  std::optional<Duration> watchdog_;
  std::string status_;
  bool changed_ = true;
  Health health_;
  TimePoint next_feed_ = long_ago;
  TimePoint next_status_ = long_ago;
};

}  // namespace signgate::runtime
