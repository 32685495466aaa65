#pragma once

#include "base/param.hpp"
#include "device/driver.hpp"

namespace signgate::device {

bool any_shows_clock(const config::Device& device);

/// Says when a sign's clock needs setting: at first, at intervals, when summer time begins or
/// ends, and when the host's clock is set.
class ClockKeeper {
 public:
  static Params options();

  explicit ClockKeeper(const Context& context);

  bool due(Turn& turn) const;
  bool twelve_hour() const { return twelve_hour_; }
  bool is_shown() const { return shown_; }

  void was_set(TimePoint now);
  void forget() { set_at_.reset(); }

  Json memory() const;
  void recall(const Json& memory, TimePoint now);

 private:
  WallClock wall_clock_;
  std::optional<Duration> interval_;
  bool twelve_hour_;
  bool shown_;
  std::optional<WallTime> set_at_;
  TimePoint steady_set_at_;
  std::chrono::seconds utc_offset_{};
};

}  // namespace signgate::device
