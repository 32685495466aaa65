#include "report/emergency_tally.hpp"

#include "device/notice_board.hpp"

namespace signgate::report {

void EmergencyTally::take(const store::Event& event) {
  constexpr std::size_t most_pages = 1000;
  if (event.event == "started" || event.event == "stopped" ||
      event.event == store::due_events::retired) {
    for (auto& entry : roll_calls_) entry.second.take(event);
  }
  if (event.priority != "emergency" || event.device.empty()) return;
  const std::string id = event.name.substr(0, event.name.find('#'));
  if (!roll_calls_.contains(id) && roll_calls_.size() == most_pages) {
    has_too_many_ = true;
    return;
  }
  store::RollCall& roll_call = roll_calls_.try_emplace(id, Words{id}).first->second;
  if (roll_call.is_superseded_by(event)) close(id, roll_call);
  roll_call.take(event);
}

void EmergencyTally::close(const std::string& id, store::RollCall& roll_call) {
  constexpr std::size_t most_lines = 10'000;
  const auto [began, ended] = roll_call.span();
  if (began <= period_.until && ended >= period_.since) {
    const std::string of_notice = device::Notice{.id = id}.name();
    emergencies_.push_back({of_notice.empty() ? id : of_notice, began, roll_call.answers()});
    lines_ += emergencies_.back().signs.size();
  }
  roll_call.start_over();
  while (lines_ > most_lines && emergencies_.size() > 1) {
    lines_ -= emergencies_.front().signs.size();
    emergencies_.pop_front();
    has_too_many_ = true;
  }
}

void EmergencyTally::finish(Report& report) {
  for (auto& [id, roll_call] : roll_calls_) close(id, roll_call);
  std::ranges::move(emergencies_, std::back_inserter(report.emergencies));
  std::ranges::stable_sort(report.emergencies, {}, &Emergency::at);
  if (has_too_many_)
    report.caveats.emplace_back("Not all emergencies are listed; choose a shorter period.");
}

}  // namespace signgate::report
