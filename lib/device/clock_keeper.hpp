#pragma once

#include "base/param.hpp"
#include "device/driver.hpp"

namespace signgate::device {

/// Whether a text shows the time or the date. `possible`: the text is stored in the sign, so we
/// cannot tell.
enum class ClockUse { none, possible, shown };
ClockUse clock_use_of(const text::Markup* markup);
ClockUse clock_use_of(const config::Device& device);

/// Says when a sign's clock needs setting: at first, at intervals, when summer time begins or
/// ends, and when the host's clock is set. A clock that nothing shows is left alone, unless the
/// plant file asks.
class ClockKeeper {
 public:
  struct Options {
    enum class Format { hours_24, hours_12 };

    std::optional<Duration> sync_clock = 24h;
    Format clock_format = Format::hours_24;

    config::Keys keys();
  };

  ClockKeeper(const Context& context, const Options& options)
      : wall_clock_(context.wall_clock),
        interval_(options.sync_clock),
        twelve_hour_(options.clock_format == Options::Format::hours_12),
        asked_for_(context.config.gives("sync_clock")) {}

  bool due(Turn& turn, ClockUse use) const;
  /// Until then a text would show a wrong time.
  bool awaits_first_setting() const;
  bool twelve_hour() const { return twelve_hour_; }

  void was_set(TimePoint now);
  void forget() { set_at_.reset(); }

  Json memory() const;
  void recall(const Json& memory, TimePoint now);

 private:
  WallClock wall_clock_;
  std::optional<Duration> interval_;
  bool twelve_hour_;
  bool asked_for_;
  std::optional<WallTime> set_at_;
  TimePoint steady_set_at_;
  std::chrono::seconds utc_offset_{};
};

}  // namespace signgate::device
