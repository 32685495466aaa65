#include "runtime/systemd_notifier.hpp"

#include <systemd/sd-daemon.h>

#include "runtime/health.hpp"

namespace signgate::runtime {

SystemdNotifier::SystemdNotifier(gateway::Plant& plant)
    : plant_(plant), supervised_(std::getenv("NOTIFY_SOCKET") != nullptr) {
  if (std::uint64_t limit = 0; sd_watchdog_enabled(0, &limit) > 0)
    watchdog_ = std::chrono::microseconds(limit) / 3;
}

void SystemdNotifier::ready() {
  changed_ = true;
  sd_notify(0, "READY=1");
}

void SystemdNotifier::reloading() {
  sd_notify(
      0,
      fmt::format("RELOADING=1\nMONOTONIC_USEC={}", Clock::now().time_since_epoch() / 1us).c_str());
}

void SystemdNotifier::stopping() { sd_notify(0, "STOPPING=1"); }

void SystemdNotifier::advance(TimePoint now) {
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

TimePoint SystemdNotifier::due() const {
  return supervised_ ? std::min(watchdog_ ? next_feed_ : never, changed_ ? next_status_ : never)
                     : never;
}

}  // namespace signgate::runtime
