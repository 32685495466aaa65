#include "device/clock_keeper.hpp"

namespace signgate::device {
namespace {

constexpr int seconds_on_the_minute = 3;

}  // namespace

ClockUse clock_use_of(const text::Markup* markup) {
  if (markup == nullptr) return ClockUse::possible;
  return text::shows_clock(*markup) ? ClockUse::shown : ClockUse::none;
}

ClockUse clock_use_of(const config::Device& device) {
  ClockUse use = ClockUse::none;
  for (const config::Message& message : device.messages)
    use = std::max(use, clock_use_of(message.markup ? &*message.markup : nullptr));
  for (const config::AlarmMessage& message : device.alarm_messages) {
    for (const text::Markup* markup : message.texts()) use = std::max(use, clock_use_of(markup));
  }
  return use;
}

config::Keys ClockKeeper::Options::keys() {
  using namespace param;
  return {
      {sync_clock,
       duration("sync_clock", "how often the sign's clock is set", 1min, 24h * 365).or_word("off")},
      {clock_format, choice("clock_format", "how the sign shows the time", {"24h", "12h"})}};
}

bool ClockKeeper::awaits_first_setting() const {
  return interval_ && !set_at_ && is_plausible(wall_clock_());
}

bool ClockKeeper::due(Turn& turn, ClockUse use) const {
  if (!interval_ || (use == ClockUse::none && !asked_for_)) return false;
  const WallTime wall = wall_clock_();
  const LocalTime local = local_time(wall);
  turn.wake_on_the_minute(wall);
  if (!is_plausible(wall)) return false;
  if (!set_at_ || local.utc_offset != utc_offset_) return true;
  const Duration elapsed = turn.now - steady_set_at_;
  if (std::chrono::abs(wall - *set_at_ - elapsed) > 30s) return true;
  // The protocols carry no seconds, so a clock is exact only if it was set on the minute.
  const bool inexact =
      use == ClockUse::shown && local_time(*set_at_).second >= seconds_on_the_minute;
  return (inexact || elapsed >= *interval_) && local.second < seconds_on_the_minute;
}

void ClockKeeper::was_set(TimePoint now) {
  set_at_ = wall_clock_();
  steady_set_at_ = now;
  utc_offset_ = local_time(*set_at_).utc_offset;
}

Json ClockKeeper::memory() const {
  if (!set_at_) return nullptr;
  return {{"set_at", unix_milliseconds(*set_at_)},
          {"utc_offset", utc_offset_.count()},
          {"twelve_hour", twelve_hour_}};
}

void ClockKeeper::recall(const Json& memory, TimePoint now) {
  if (memory.is_null() || memory.at("twelve_hour") != twelve_hour_) return;
  const WallTime set_at = from_unix_milliseconds(memory.at("set_at"));
  if (set_at > wall_clock_()) return;
  set_at_ = set_at;
  steady_set_at_ = now - (wall_clock_() - set_at);
  utc_offset_ = std::chrono::seconds(memory.at("utc_offset").get<int>());
}

}  // namespace signgate::device
