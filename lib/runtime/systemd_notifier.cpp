#include "runtime/systemd_notifier.hpp"

#include <systemd/sd-daemon.h>

namespace signgate::runtime {

std::string status_line(const gateway::Plant& plant) {
  std::map<device::Availability, int> counts;
  Words offline;
  for (const device::Device* device : plant.devices()) {
    ++counts[device->availability()];
    if (device->availability() == device::Availability::offline && offline.size() < 3)
      offline.push_back(device->name());
  }
  std::string line = fmt::format("{} of {} devices online", counts[device::Availability::online],
                                 plant.devices().size());
  if (const int count = counts[device::Availability::offline])
    line += fmt::format(", {} offline ({}{})", count, join(offline), count > 3 ? ", ..." : "");
  if (const int count = counts[device::Availability::unknown])
    line += fmt::format(", {} unknown", count);
  line += plant.is_broker_connected() ? "; broker connected" : "; broker not connected";
  return plant.keeper().is_healthy() ? line : line + "; state is not being stored";
}

SystemdNotifier::SystemdNotifier(gateway::Plant& plant)
    : plant_(plant), supervised_(std::getenv("NOTIFY_SOCKET") != nullptr) {
  if (std::uint64_t limit = 0; sd_watchdog_enabled(0, &limit) > 0)
    watchdog_ = std::chrono::microseconds(limit) / 3;
}

void SystemdNotifier::ready(const std::string& remark) {
  remark_ = remark;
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
  if (std::exchange(health_, health) != health) changed_ = true;
  if (!changed_ || now < next_status_) return;
  changed_ = false;
  next_status_ = now + 1s;
  const std::string status = status_line(plant_) + (remark_.empty() ? "" : "; " + remark_);
  if (std::exchange(status_, status) != status) sd_notify(0, ("STATUS=" + status).c_str());
}

TimePoint SystemdNotifier::due() const {
  return supervised_ ? std::min(watchdog_ ? next_feed_ : never, changed_ ? next_status_ : never)
                     : never;
}

}  // namespace signgate::runtime
