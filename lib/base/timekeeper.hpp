#pragma once

#include <optional>

#include "base/json_fwd.hpp"
#include "base/slice.hpp"

namespace signgate {

/// Converts between the timers' clock and stored Unix milliseconds, as the two stand at one moment.
class TimeConverter {
 public:
  TimeConverter(TimePoint now, WallTime wall) : now_(now), wall_(wall) {}

  TimePoint now() const { return now_; }

  /// Null for `never`.
  Json stamp(TimePoint time) const;
  TimePoint time_of(const Json& stamp) const;

  /// For what has happened. A stamp in the future means that the clock was set, so its age is not
  /// known: that is `long_ago`.
  TimePoint past_time_of(const Json& stamp) const;

 private:
  TimePoint now_;
  WallTime wall_;
};

/// The host's clock has been set, and the gateway's calendar has followed it.
struct ClockSetting {
  /// For a moment in the past. One from before the start moves with the length of the stop.
  TimePoint corrected(TimePoint time) const {
    return time == long_ago || time >= started ? time : std::min(time - stop_grew, started - 1ns);
  }
  /// For the end of a span that began at `began`.
  TimePoint corrected_end(TimePoint began, TimePoint end) const {
    return end == never || began >= started ? end : end - stop_grew;
  }

  Duration step;
  TimePoint started;
  Duration stop_grew;
  /// Nobody has set a clock that was behind the last run's, so that one is taken to have been
  /// ahead.
  struct Overlap {
    WallTime now;
    Duration length;
  };
  std::optional<Overlap> overlap;
};

/// The gateway's calendar, and how far it can be trusted.
///
/// Durations run on the steady clock. The only one that must be taken from the calendar is the
/// length of the last stop, so that is worked out again whenever the host's clock is set.
class Timekeeper {
 public:
  /// A setting counts once it has stood this long.
  static constexpr Duration settling_time = 5s;

  /// What the calendar goes by.
  enum class Source {
    host_at_start,
    host_behind,        // the same, but that is earlier than the last run's end
    host_unchallenged,  // it was behind, and nobody has set it for an hour
    setting,
  };

  /// Of the run before, at its last write.
  struct Record {
    WallTime written;
    WallTime certain;
  };

  Timekeeper(SteadyClock steady, WallClock host);
  /// Before any stored time is read.
  void resume(const Record& record);
  Record record(TimePoint now) const { return {stamp_time(now), certain_limit(now)}; }

  TimePoint now() const { return steady_(); }
  TimePoint started() const { return started_; }
  /// Tells this run from all others, of any gateway.
  const std::string& run_id() const { return run_id_; }
  Source source() const { return source_; }
  WallTime wall_time(TimePoint time) const { return WallTime(time.time_since_epoch() + offset_); }
  TimePoint steady_time(WallTime time) const {
    return time == no_date ? never : TimePoint(time.time_since_epoch() - offset_);
  }

  /// The calendar has certainly come this far. It follows a jump ahead only gradually, so whatever
  /// is deleted for its age goes by it.
  WallTime certain_time(TimePoint now) const {
    return std::min(wall_time(now), certain_limit(now));
  }
  /// Whether that moment lies before a stop of unknown length.
  bool is_of_unknown_age(TimePoint time) const { return time < started_ && measured_stop() < -1s; }
  /// For stored times. While the host is behind they go on from the last run's end.
  TimeConverter converter(TimePoint now) const { return {now, stamp_time(now)}; }

  /// After a setting, all stored times must be written again.
  std::optional<ClockSetting> advance(TimePoint now);
  TimePoint due() const { return next_look_; }

 private:
  struct Jump {
    Duration offset;
    TimePoint seen_at;
  };

  Duration host_offset() const;
  Duration measured_stop() const;
  WallTime stamp_time(TimePoint time) const;
  WallTime certain_limit(TimePoint now) const;
  ClockSetting follow(Duration offset, TimePoint now);
  ClockSetting accept_host(TimePoint now);

  SteadyClock steady_;
  WallClock host_;
  TimePoint started_;
  Duration offset_;  // of the calendar from the steady clock
  std::string run_id_;
  Source source_ = Source::host_at_start;
  std::optional<WallTime> last_run_ended_;
  std::optional<Jump> jump_;
  WallTime certain_;
  TimePoint certain_at_;
  TimePoint next_look_;
};

}  // namespace signgate
