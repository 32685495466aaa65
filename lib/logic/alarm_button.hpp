#pragma once

#include "logic/alarm_list.hpp"
#include "logic/comparison.hpp"
#include "logic/latch.hpp"

namespace signgate::logic {

/// Acknowledges or resets a table's alarms at each press.
///
/// Some buttons send only presses; others repeat their state. A plain topic that has never sent a
/// release counts each true message as a press. Everything else (one that has, a bit, a point, a
/// metric) needs a release between presses, and a point or metric needs one before its first. So a
/// stuck button acknowledges nothing.
class AlarmButton {
 public:
  AlarmButton(const config::AlarmButton& config, std::string table, const Source& source,
              AlarmList& alarms, Latch& held)
      : config_(config),
        table_(std::move(table)),
        alarms_(alarms),
        comparison_(config.press),
        held_(held) {
    for (const auto& [name, signal] : source.signals()) {
      if (signal.sample(comparison_.read_as()) != nullptr && !comparison_.holds_on(signal))
        released_.insert(name);
    }
  }

  void follow(const Signal& signal, const Event& event, TimePoint now) {
    constexpr std::size_t most_buttons = 10'000;
    if (const auto readable = comparison_.check(signal); !readable)
      return report(readable.error().from(event.origin));
    if (signal.is_without_value()) return;
    if (!comparison_.holds_on(signal)) {
      if (released_.size() < most_buttons) released_.insert(signal.name);
      held_.set(signal.name, false, now);
      return;
    }
    const bool was_released = released_.contains(signal.name);
    released_.erase(signal.name);
    const bool is_press =
        was_released || (!config_.press.source.topic.empty() && !held_.is_set(signal.name));
    if (was_released || config_.press.bit) held_.set(signal.name, true, now);
    if (is_press && !event.arrival.is_replay()) press(signal, event, now);
  }

  void report(const Error& error) const { alarms_.report(error); }

 private:
  void press(const Signal& signal, const Event& event, TimePoint now) {
    const Words levels = levels_in(signal.name, config_.captures);
    const auto is_meant = [&](const Alarm& alarm) {
      for (std::size_t index = 0; index < levels.size(); ++index) {
        const std::string& name = config_.captures[index].name;
        if (name.empty()) continue;
        if (const auto field = alarm.facts.fields.find(name); field != alarm.facts.fields.end()) {
          if (field->second != levels[index]) return false;
        } else if (name != "zone" || !contains(alarm.zones, column_name(levels[index]))) {
          return false;
        }
      }
      return alarm.facts.table == table_ &&
             (config_.zones.empty() || alarm.is_in_any(config_.zones));
    };
    const AlarmList::Cause cause{fmt::format("by the button on {}", event.origin)};
    const Acknowledgement word{.earliest = event.at, .came_through_gap = event.at < now};
    Words ids;
    for (const auto& [number, alarm] : alarms_.all()) {
      if (is_meant(alarm)) ids.push_back(alarm.facts.id);
    }
    for (const std::string& id : ids) {
      if (config_.action == config::AlarmButton::Action::ack) {
        alarms_.acknowledge(id, word, cause);
      } else {
        alarms_.reset(id, word, cause);
      }
    }
  }

  const config::AlarmButton& config_;
  std::string table_;
  AlarmList& alarms_;
  Comparison comparison_;
  std::set<std::string> released_;  // by topic
  Latch& held_;  // those that were released once, and have not been since their last press
};

}  // namespace signgate::logic
