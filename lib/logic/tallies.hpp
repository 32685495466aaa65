#pragma once

#include <map>

#include "logic/counter.hpp"
#include "logic/records.hpp"
#include "logic/signal.hpp"

namespace signgate::logic {

/// What a timer or a count has come to. Its times are the calendar's, which goes on while the
/// gateway is stopped.
struct Tally {
  /// What its `restart` or `reset` last saw.
  struct Mark {
    std::string trigger;  // in words: another's mark means nothing
    std::optional<std::string> value;
  };

  /// Where to begin going through the schedules' edges that it has missed.
  WallTime catch_up_from(WallTime wall) const {
    constexpr Duration longest_stop = 24h * 14;
    return std::max(known_until.value_or(wall), wall - longest_stop);
  }

  Mark mark;
  std::optional<WallTime> known_until;  // up to then, all is taken into account

  // Of a timer.
  bool is_started = false;
  Duration banked{};
  Duration earlier_runs{};  // all that it had come to each time it was set back
  std::optional<WallTime> running_since;
  bool goes_by_this_clock = false;  // it was started in this run

  // Of a count.
  std::string counted;  // in words
  Counter counter;
  Serial serial = 0;  // of the counter's last reading
  double count = 0;
  std::optional<WallTime> heard_until;  // with no reading missed
  std::optional<WallTime> last_shift_ended;
};

/// All tallies of the plant, which outlive reloads and restarts.
class Tallies final : public Records {
 public:
  /// A reload comes between these two.
  void release_all() { claimed_.clear(); }
  void drop_unclaimed();
  Tally& claim(const std::string& name);

  void save_soon(const std::string& name);
  /// With the next batch of values.
  void save_in_batch(const std::string& name);
  /// The same for a plain rise, which its counter's next reading would bring back after a crash.
  void save_rise(const std::string& name);
  /// Whether there has been one since the last call.
  bool take_rises() { return std::exchange(has_rises_, false); }
  /// Before a reload or a stop: all of them have followed this plant file's schedules until then.
  void note_known_until(WallTime wall);

  /// A timer that this run has started keeps its pace. One from before a restart goes by the
  /// calendar, since a host without a clock of its own starts at the wrong time.
  void clock_was_set(const ClockSetting& setting) override;
  int clock_settings() const { return clock_settings_; }

  bool restore(std::string_view key, const std::string& document,
               const TimeConverter& converter) override;
  std::optional<std::string> document_of(std::string_view key,
                                         const TimeConverter& converter) const override;

 private:
  std::map<std::string, Tally, std::less<>> tallies_;
  std::set<std::string> claimed_;
  bool has_rises_ = false;
  int clock_settings_ = 0;
};

}  // namespace signgate::logic
