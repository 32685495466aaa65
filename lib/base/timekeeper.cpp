#include "base/timekeeper.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/json.hpp"

namespace signgate {
namespace {

constexpr Duration least_step = 100ms;
constexpr int catch_up_pace = 10;
/// After that, it is more likely that the last run's clock was ahead.
constexpr Duration longest_behind = 1h;

bool differ(Duration a, Duration b) { return std::chrono::abs(a - b) >= least_step; }

/// Both clocks count nanoseconds, so even two hosts that start in 1970 get different ones.
std::string run_id_of(TimePoint started, Duration offset) {
  const std::string moment =
      fmt::format("{} {}", started.time_since_epoch().count(), offset.count());
  return fmt::format("{:012x}", std::hash<std::string>()(moment) >> 16);
}

}  // namespace

Timekeeper::Timekeeper(SteadyClock steady, WallClock host)
    : steady_(std::move(steady)),
      host_(std::move(host)),
      started_(steady_()),
      offset_(host_offset()),
      run_id_(run_id_of(started_, offset_)),
      certain_(wall_time(started_)),
      certain_at_(started_),
      next_look_(started_) {}

void Timekeeper::resume(const Record& record) {
  last_run_ended_ = record.written;
  if (is_plausible(record.certain)) certain_ = record.certain;
  if (measured_stop() < -1s) source_ = Source::host_behind;
}

Duration Timekeeper::host_offset() const {
  const TimePoint steady = steady_();
  return host_().time_since_epoch() - steady.time_since_epoch();
}

Duration Timekeeper::measured_stop() const {
  return last_run_ended_ ? wall_time(started_) - *last_run_ended_ : 0s;
}

WallTime Timekeeper::stamp_time(TimePoint time) const {
  return source_ == Source::host_behind ? *last_run_ended_ + (time - started_) : wall_time(time);
}

WallTime Timekeeper::certain_limit(TimePoint now) const {
  return std::clamp(stamp_time(now), certain_,
                    certain_ + catch_up_pace * std::max<Duration>(now - certain_at_, 0s));
}

std::optional<ClockSetting> Timekeeper::advance(TimePoint now) {
  if (now < next_look_) return std::nullopt;
  // No event says that the clock was set, so it is polled.
  next_look_ = std::chrono::floor<std::chrono::seconds>(now) + 1s;
  const Duration offset = host_offset();
  const bool is_behind = source_ == Source::host_behind;
  if (!differ(offset, offset_)) {
    jump_.reset();
    if (is_behind && now >= started_ + longest_behind && is_plausible(wall_time(now)))
      return accept_host(now);
    return std::nullopt;
  }
  if (!jump_ || differ(offset, jump_->offset)) jump_ = {offset, now};
  // A calendar that is known to be wrong is not worth holding on to.
  if (is_behind || now >= jump_->seen_at + settling_time) return follow(offset, now);
  return std::nullopt;
}

ClockSetting Timekeeper::follow(Duration offset, TimePoint now) {
  const Duration step = offset - offset_;
  const Duration stop_before = std::max<Duration>(measured_stop(), 0s);
  certain_ = certain_limit(now);
  certain_at_ = now;
  offset_ = offset;
  source_ = Source::setting;
  jump_.reset();
  if (!is_plausible(certain_)) certain_ = wall_time(now);
  return {step, started_, std::max<Duration>(measured_stop(), 0s) - stop_before};
}

ClockSetting Timekeeper::accept_host(TimePoint now) {
  ClockSetting setting = follow(offset_, now);
  setting.overlap = {wall_time(now), -measured_stop()};
  source_ = Source::host_unchallenged;
  return setting;
}

Json TimeConverter::stamp(TimePoint time) const {
  return time == never ? Json() : Json(unix_milliseconds(wall_ + (time - now_)));
}

TimePoint TimeConverter::time_of(const Json& stamp) const {
  if (stamp.is_null()) return never;
  constexpr std::int64_t latest = 7'000'000'000'000;
  return now_ +
         (from_unix_milliseconds(std::clamp<std::int64_t>(stamp, -latest / 10, latest)) - wall_);
}

TimePoint TimeConverter::past_time_of(const Json& stamp) const {
  const TimePoint time = time_of(stamp);
  return time > now_ + 1s ? long_ago : std::min(time, now_ - 1ns);
}

}  // namespace signgate
