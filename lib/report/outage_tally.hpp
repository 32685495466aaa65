#pragma once

#include <map>

#include "report/report.hpp"

namespace signgate::report {

/// When devices were offline, and when the gateway was not running.
class OutageTally {
 public:
  explicit OutageTally(Period period) : period_(period) {}

  /// Any event, in the order of their writing.
  void take(const store::Event& event);
  /// All so far, also those outside the period.
  const std::vector<Stop>& stops() const { return stops_; }
  void finish(WallTime now, Report& report);

 private:
  struct Offline {
    WallTime since;
    bool goes_on = false;  // from before a restart, so it is no further outage
  };

  void begin_outage(const std::string& device, WallTime at);
  void end_outage(const std::string& device, WallTime at);
  void end_all(WallTime at);

  Period period_;
  std::map<std::string, Offline> offline_;
  Words offline_at_stop_;
  std::map<std::string, Outage> outages_;
  std::optional<WallTime> stopped_at_;
  std::vector<Stop> stops_;
};

}  // namespace signgate::report
