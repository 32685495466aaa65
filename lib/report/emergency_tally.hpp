#pragma once

#include <deque>

#include "report/report.hpp"
#include "store/roll_call.hpp"

namespace signgate::report {

/// A roll call for each time that an emergency was active within the period.
class EmergencyTally {
 public:
  explicit EmergencyTally(Period period) : period_(period) {}

  /// Any event, in the order of their writing.
  void take(const store::Event& event);
  void finish(Report& report);

 private:
  void close(const std::string& id, store::RollCall& roll_call);

  Period period_;
  std::map<std::string, store::RollCall> roll_calls_;  // by the page's id
  std::deque<Emergency> emergencies_;
  std::size_t lines_ = 0;
  bool has_too_many_ = false;
};

}  // namespace signgate::report
