#pragma once

#include "base/error.hpp"
#include "base/json_fwd.hpp"
#include "base/rate_limit.hpp"
#include "device/daily_limit.hpp"

namespace signgate::device {

struct Context;

/// Holds the writes that wear a device's memory to a number in any 24 hours, through restarts.
///
/// Where only commands write, they may spend it all at once. Where the gateway writes by itself,
/// the writes are spread over the day, and each use has a share that the others cannot take.
class WearBudget {
 public:
  enum class Use {
    value,   // a quarter, and the turns' share while no page waits for that
    turn,    // a half: a page goes up in its turn
    news,    // a twelfth, and then as a value: a page that cannot wait for its turn
    upkeep,  // a sixth: repaints and proofs
  };

  WearBudget(const Context& context, int per_day);

  int per_day() const { return per_day_; }

  Result<> spend_on_command();
  int left_for_commands();

  TimePoint allowed_at(Use use) const;
  /// Spends nothing. A refusal goes into `last_error`, and one for a turn keeps that share for
  /// turns.
  bool ask_for(Use use, TimePoint now);
  bool try_spend(Use use, TimePoint now);
  /// For what is nice to have: all of them from the turns' share, or none.
  bool try_spend_spare(std::size_t writes, TimePoint now);
  /// A write that is made in any case counts as far as anything is left.
  void count(TimePoint now);

  Json memory() const;
  void recall(const Json& memory, TimePoint now);

 private:
  void note_spending(TimePoint now);

  const Context& context_;
  int per_day_;
  DailyLimit commands_;
  RateLimit values_;
  RateLimit turns_;
  RateLimit news_;
  RateLimit upkeep_;
  TimePoint turns_kept_until_ = long_ago;
  RateLimit complaints_{1, 1h};
  TimePoint spent_at_ = long_ago;  // last
  WallTime spent_at_date_;
};

}  // namespace signgate::device
