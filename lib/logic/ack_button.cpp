#include "logic/ack_button.hpp"

namespace signgate::logic {

AckButton::AckButton(const config::AckButton& config, std::string table, const Source& source,
                     AlarmList& alarms)
    : config_(config),
      table_(std::move(table)),
      alarms_(alarms),
      comparison_(config.press),
      is_level_(config.press.bit || config.press.source.topic.empty()) {
  for (const auto& [name, signal] : source.signals()) {
    if (signal.sample(comparison_.aspect()) != nullptr && !comparison_.holds_on(signal))
      was_released_[name] = true;
  }
}

void AckButton::follow(const Signal& signal, Arrival arrival, std::string_view origin) {
  constexpr std::size_t most_buttons = 10'000;
  if (const auto readable = comparison_.check(signal); !readable)
    return report({readable.error().code, fmt::format("{}: {}", origin, readable.error().message)});
  if (signal.is_without_value()) return;
  const auto known = was_released_.find(signal.name);
  if (!comparison_.holds_on(signal)) {
    if (known != was_released_.end() || was_released_.size() < most_buttons)
      was_released_[signal.name] = true;
    return;
  }
  const bool is_press =
      known != was_released_.end() ? std::exchange(known->second, false) : !is_level_;
  if (is_press && !arrival.is_replay()) press(signal, origin);
}

void AckButton::press(const Signal& signal, std::string_view origin) {
  const Words levels = levels_in(signal.name, config_.captures);
  const auto is_meant = [&](const Alarm& alarm) {
    for (std::size_t index = 0; index < levels.size(); ++index) {
      const std::string& name = config_.captures[index].name;
      const auto field = alarm.facts.fields.find(name);
      if (name == "zone" && field == alarm.facts.fields.end()
              ? !contains(alarm.zones, lower(levels[index]))
              : !name.empty() &&
                    (field == alarm.facts.fields.end() || field->second != levels[index]))
        return false;
    }
    return alarm.facts.table == table_ && (config_.zones.empty() || alarm.is_in_any(config_.zones));
  };
  const AlarmList::Cause cause{fmt::format("by the button on {}", origin)};
  for (const auto& entry : alarms_.all()) {
    if (is_meant(entry.second)) alarms_.acknowledge(entry.second.facts.id, cause);
  }
}

}  // namespace signgate::logic
