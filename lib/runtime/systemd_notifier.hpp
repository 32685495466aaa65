#pragma once

#include <systemd/sd-daemon.h>

#include "gateway/plant.hpp"

namespace signgate::runtime {

/// "3 of 4 devices online; broker connected"
std::string status_line(const gateway::Plant& plant);

/// Whether every device is online, the broker is there, the state is stored and no plant file has
/// been refused. For a device that cannot answer, its bus must be up.
bool is_in_order(const gateway::Plant& plant);

/// Tells systemd how the gateway is, and feeds its watchdog, from the event loop.
class SystemdNotifier final : public gateway::Listener {
 public:
  explicit SystemdNotifier(gateway::Plant& plant)
      : plant_(plant), supervised_(std::getenv("NOTIFY_SOCKET") != nullptr) {
    if (std::uint64_t limit = 0; sd_watchdog_enabled(0, &limit) > 0)
      watchdog_ = std::chrono::microseconds(limit) / 3;
  }

  void ready() {
    changed_ = true;
    sd_notify(0, "READY=1");
  }

  void reloading() {
    sd_notify(0,
              fmt::format("RELOADING=1\nMONOTONIC_USEC={}", Clock::now().time_since_epoch() / 1us)
                  .c_str());
  }

  void stopping() { sd_notify(0, "STOPPING=1"); }

  void device_changed(const device::Device& /*device*/) override { changed_ = true; }
  void clock_was_set(const ClockSetting& /*setting*/) override { changed_ = true; }

  void advance(TimePoint now) override {
    if (!supervised_) return;
    if (watchdog_ && now >= next_feed_) {
      next_feed_ = now + *watchdog_;
      sd_notify(0, "WATCHDOG=1");
    }
    const Health health{plant_.is_broker_connected(), plant_.keeper().is_healthy()};
    if (health != health_) changed_ = true;
    health_ = health;
    if (!changed_ || now < next_status_) return;
    changed_ = false;
    next_status_ = now + 1s;
    const std::string status = status_line(plant_);
    if (status != status_) sd_notify(0, ("STATUS=" + status).c_str());
    status_ = status;
  }

  TimePoint due() const override {
    return supervised_ ? std::min(watchdog_ ? next_feed_ : never, changed_ ? next_status_ : never)
                       : never;
  }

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
