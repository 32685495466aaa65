#pragma once

#include "base/rate_limit.hpp"
#include "device/driver.hpp"
#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {

/// Spares the sign's memory: the downloads that the gateway decides on by itself stay within a
/// number in any 24 hours. A page that comes on is never held back, but it counts.
class DownloadBudget {
 public:
  DownloadBudget(const device::Context& context, const Model& model);

  int per_day() const { return per_day_; }

  /// For alarms that take turns because the sign cannot hold them all. It leaves some for values.
  RateLimit for_alarm_turns() const;
  /// How often so many may be repeated, day and night, with room left for the rest.
  Duration time_for(std::size_t downloads) const;

  void spend_on_page(TimePoint now);
  /// Whether a value may be rewritten now. If not, the driver is asked again when it may.
  bool allows_value(device::Turn& turn);
  bool try_upkeep(TimePoint now);

  Json memory() const;
  void recall(const Json& memory, TimePoint now);

 private:
  void note_spending(TimePoint now);
  void complain(TimePoint now);

  const device::Context& context_;
  int per_day_;
  RateLimit pages_;
  RateLimit upkeep_;  // apart, so that repainting never holds up a value
  RateLimit complaints_{1, 1h};
  TimePoint spent_at_ = long_ago;  // last
  WallTime spent_at_date_;
};

}  // namespace signgate::alpha_industrial
