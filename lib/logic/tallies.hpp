#pragma once

#include <memory>

#include "logic/records.hpp"

namespace signgate::logic {

class TallyFields;

/// What a computed variable must remember. Each kind of computation derives its own. Its times are
/// the calendar's, which goes on while the gateway is stopped.
struct Tally {
  /// What its `restart` or `reset` last saw.
  struct Mark {
    std::string trigger;  // its StoredId: another's mark means nothing
    std::optional<std::string> value;
  };

  virtual ~Tally() = default;

  /// Names each of its own members that is stored.
  virtual void fields(TallyFields& fields) = 0;
  /// True if that changes it.
  virtual bool clock_was_set(const ClockSetting& /*setting*/) { return false; }
  /// The plant file has lost its variable, so it hears nothing until that comes back.
  virtual void note_unclaimed() {}

  /// Where to begin going through the schedules' edges that it has missed.
  WallTime catch_up_from(WallTime wall) const {
    constexpr Duration longest_stop = 24h * 14;
    return std::max(known_until.value_or(wall), wall - longest_stop);
  }

  Mark mark;
  std::optional<WallTime> known_until;  // up to then, all is taken into account
};

/// All tallies of the plant, which outlive reloads and restarts. A name, such as "plant/made rise",
/// ends in the key that picks the kind.
class Tallies final : public Records {
 public:
  /// Before a new logic is made.
  void release_all() { claimed_.clear(); }
  template <class Kind>
  Kind& claim(const std::string& name) {
    return dynamic_cast<Kind&>(claim_any(name));
  }

  void save_soon(const std::string& name);
  /// With the next batch of values.
  void save_in_batch(const std::string& name);
  /// The same for a plain rise, which its counter's next reading would bring back after a crash.
  void save_rise(const std::string& name);
  /// Whether there has been one since the last call.
  bool take_rises() { return std::exchange(has_rises_, false); }
  /// Before a reload or a stop: all of them have followed this plant file's schedules until then.
  void note_known_until(WallTime wall);

  void clock_was_set(const ClockSetting& setting) override;
  int clock_settings() const { return clock_settings_; }

  bool restore(std::string_view key, const std::string& document,
               const TimeConverter& converter) override;
  std::optional<std::string> document_of(std::string_view key,
                                         const TimeConverter& converter) const override;
  std::map<std::string, std::string> take_unclaimed(const TimeConverter& converter) override;

 private:
  Tally& claim_any(const std::string& name);

  std::map<std::string, std::unique_ptr<Tally>, std::less<>> tallies_;
  std::set<std::string> claimed_;
  bool has_rises_ = false;
  int clock_settings_ = 0;
};

}  // namespace signgate::logic
