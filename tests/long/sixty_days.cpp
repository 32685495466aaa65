// One gateway that is never restarted, on the fake clock: past 2^31 and 2^32 milliseconds, the
// start of summer time and a counter's wraps. Usage: sixty_days [DAYS]
#include <fmt/core.h>
#include <malloc.h>

#include "base/file.hpp"
#include "support/rig.hpp"
#include "support/time_zone.hpp"

namespace signgate::test {
namespace {

constexpr int made_each_hour = 500;

void insist(bool condition, const std::string& complaint) {
  if (!condition) throw std::runtime_error(complaint);
}

struct Usage {
  std::size_t heap = 0;
  std::size_t stored = 0;
};

class Factory {
 public:
  Factory() : yaml_(read_file(SOURCE_DIR "/tests/long/plant.yaml", 4096).value()), rig_(yaml_) {
    rig_.stop(false);
    rig_.storage.documents.clear();
    rig_.wall_offset += read_date_time("2027-02-20T06:00").value() - wall() + 10min;
    rig_.start();
    rig_.run_for(30s);
    rig_.publish("line/total", "0");
  }

  /// Returns the most that was in use.
  Usage work_a_day() {
    Usage most;
    for (int hour = 0; hour < 24; ++hour, ++hours_) {
      const TimePoint end = rig_.now + 1h;
      if (hour == 3) suffer_a_fault();
      make_parts();
      raise_and_end_an_alarm();
      rig_.run_for(end - rig_.now);
      insist(rig_.objections.empty(), join(rig_.objections, "\n"));
      const Usage now = usage();
      most = {std::max(most.heap, now.heap), std::max(most.stored, now.stored)};
    }
    return most;
  }

 private:
  WallTime wall() const { return WallTime(rig_.now.time_since_epoch() + rig_.wall_offset); }

  /// By the C library, and not by the gateway's own calendar.
  std::tm local_time() const {
    const std::time_t seconds = std::chrono::system_clock::to_time_t(wall());
    std::tm local{};
    localtime_r(&seconds, &local);
    return local;
  }

  void suffer_a_fault() {
    constexpr int kinds_of_fault = 4;
    const int day = hours_ / 24;
    const auto& devices = rig_.config().devices;
    const config::Device device = devices.at(day / kinds_of_fault % devices.size());
    const auto for_a_minute = [&](const std::function<void(bool)>& set_working) {
      set_working(false);
      rig_.run_for(1min);
      set_working(true);
      rig_.run_for(1min);
    };
    switch (day % kinds_of_fault) {
      case 0: return for_a_minute([&](bool on) { rig_.power(device.name, on); });
      case 1: return for_a_minute([&](bool in) { rig_.plug(device.bus, in); });
      case 2: return for_a_minute([&](bool up) { rig_.broker.set_reachable(up); });
      default: return rig_.reload(yaml_);
    }
  }

  void make_parts() {
    const std::tm local = local_time();
    const int shift = (local.tm_hour + 2) % 24 / 8;
    made_ = (std::exchange(shift_, shift) == shift ? made_ : 0) + made_each_hour;
    rig_.publish("line/total", std::to_string((hours_ + 1) * made_each_hour % 65536));
    insist(rig_.drop("plc").simulator->set("CW3", std::to_string(oven())).has_value(), "no CW3");
    all_show(board());
  }

  void raise_and_end_an_alarm() {
    const std::string machine = fmt::format("m{}", hours_ % 100);
    rig_.publish("plant/" + machine + "/faults", "2");
    all_show(machine + " Oil");
    rig_.run_for(1min);
    rig_.publish("plant/" + machine + "/faults", "0");
    all_show(board());
  }

  int oven() const { return 100 + hours_ % 100; }

  std::string board() const {
    constexpr int days_of_december = 31;
    return fmt::format("{} on {}/{}", made_, days_of_december + local_time().tm_yday, oven());
  }

  void all_show(const std::string& text) {
    for (const config::Device& device : rig_.config().devices) {
      if (device.name == "plc") continue;
      const bool is_shown = rig_.shows({text}, device.name, 20s);
      insist(is_shown, fmt::format("in hour {}, {} shows '{}' and not '{}'", hours_, device.name,
                                   join(rig_.pages(device.name), "', '"), text));
    }
  }

  Usage usage() {
    // The rig's records are not the gateway's.
    rig_.frames = decltype(rig_.frames)();
    rig_.published = decltype(rig_.published)();
    rig_.log_lines = Words();
    const struct mallinfo2 memory = mallinfo2();
    Usage usage{.heap = memory.uordblks + memory.hblkhd};
    for (const auto& [name, document] : rig_.storage.documents)
      usage.stored += name.size() + document.size();
    return usage;
  }

  TimeZone zone_{TimeZone::berlin};
  std::string yaml_;
  Rig rig_;
  int hours_ = 0;
  int shift_ = -1;
  int made_ = 0;
};

void run(int days) {
  constexpr int days_to_settle = 8;
  Factory factory;
  Usage settled;
  for (int day = 1; day <= days; ++day) {
    const Usage usage = factory.work_a_day();
    fmt::print("day {}: {} bytes of heap, {} stored\n", day, usage.heap, usage.stored);
    std::fflush(stdout);
    if (day <= days_to_settle) settled = usage;
    insist(usage.heap <= settled.heap * 21 / 20, "the heap has grown by over 5%");
    insist(usage.stored <= settled.stored * 21 / 20, "the stored state has grown by over 5%");
  }
}

}  // namespace
}  // namespace signgate::test

int main(int count, char** arguments) {
  try {
    signgate::test::run(count > 1 ? std::stoi(arguments[1]) : 60);
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
  }
}
