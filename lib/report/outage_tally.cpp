#include "report/outage_tally.hpp"

#include <algorithm>
#include "base/strings.hpp"

namespace signgate::report {

void OutageTally::take(const store::Event& event) {
  if (event.event == "offline") {
    begin_outage(event.device, event.at);
  } else if (event.event == "online" || event.event == "retired") {
    end_outage(event.device, event.at);
  } else if (event.event == "stopped") {
    stopped_at_ = event.at;
  } else if (event.event == "started" && event.seconds) {
    const WallTime from = stopped_at_.value_or(event.at - from_seconds(*event.seconds));
    stops_.push_back({from, event.at, stopped_at_.has_value()});
    stopped_at_.reset();
    offline_at_stop_ = keys_in(offline_);
    end_all(from);  // the new run says again who is offline
  }
}

void OutageTally::begin_outage(const std::string& device, WallTime at) {
  constexpr Duration time_to_notice = 1min;
  const bool goes_on =
      std::erase(offline_at_stop_, device) > 0 && at - stops_.back().until <= time_to_notice;
  offline_.try_emplace(device, Offline{at, goes_on});
}

void OutageTally::end_outage(const std::string& device, WallTime at) {
  const auto ended = offline_.extract(device);
  const Duration length = ended ? period_.overlap(ended.mapped().since, at) : 0s;
  if (length == 0s) return;
  Outage& outage = outages_.try_emplace(ended.key(), Outage{ended.key()}).first->second;
  if (!ended.mapped().goes_on || outage.times == 0) ++outage.times;
  outage.length += length;
}

void OutageTally::end_all(WallTime at) {
  for (const std::string& device : keys_in(offline_)) end_outage(device, at);
}

void OutageTally::finish(WallTime now, Report& report) {
  constexpr std::size_t most_stops = 1000;
  end_all(stopped_at_.value_or(now));
  for (const auto& entry : outages_) report.outages.push_back(entry.second);
  std::ranges::stable_sort(report.outages, std::greater(), &Outage::length);
  std::ranges::copy_if(stops_, std::back_inserter(report.stops), [&](const Stop& stop) {
    return period_.overlap(stop.from, stop.until) > 0s;
  });
  if (report.stops.size() <= most_stops) return;
  report.caveats.push_back(
      fmt::format("The gateway stopped {} times; only the first {} are listed.",
                  report.stops.size(), most_stops));
  report.stops.resize(most_stops);
}

}  // namespace signgate::report
