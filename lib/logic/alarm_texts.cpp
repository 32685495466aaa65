#include "logic/alarm_texts.hpp"

namespace signgate::logic {

void AlarmTexts::raise(const AlarmFacts& facts, const AlarmList::Onset& onset, bool verified) {
  waiting_.push_back({facts, onset});
  verified_[facts.id] = verified;
}

void AlarmTexts::set_verified(const std::string& id, bool verified) {
  if (bool* waiting = find_in(verified_, id)) *waiting = verified;
}

std::string AlarmTexts::text_of(const AlarmFacts& facts) {
  std::string text;
  for (std::size_t at = 0; at < facts.parts.size(); ++at) {
    const std::string& part = facts.parts[at];
    const Variable* variable = at % 2 == 1 ? value_at(variables_, part) : nullptr;
    if (variable == nullptr) {
      text += at % 2 == 0 ? part : fmt::format("{{{}}}", part);
    } else if (variable->good()) {
      text += variable->text();
    } else {
      text += variable->placeholder();
      missing_[variable].insert(facts.id);
    }
  }
  return text;
}

void AlarmTexts::raise_waiting(TimePoint now) {
  for (auto& [facts, onset] : std::exchange(waiting_, {})) {
    const Alarm* alarm = alarms_.find(facts.id);
    const bool goes_on =
        alarm != nullptr && alarm->is_active() && alarm->facts.parts == facts.parts;
    facts.text = goes_on ? alarm->facts.text : text_of(facts);
    alarms_.raise(facts, onset, now);
    alarms_.set_verified(facts.id, verified_.at(facts.id));
  }
  verified_.clear();
}

void AlarmTexts::note_end(const std::string& id, TimePoint now) {
  raise_waiting(now);
  const Alarm* alarm = alarms_.find(id);
  for (std::size_t at = 1; alarm != nullptr && at < alarm->facts.parts.size(); at += 2) {
    const auto lacking = missing_.find(value_at(variables_, alarm->facts.parts[at]));
    if (lacking == missing_.end()) continue;
    lacking->second.erase(id);
    if (lacking->second.empty()) missing_.erase(lacking);
  }
}

void AlarmTexts::settle(TimePoint now) {
  raise_waiting(now);
  for (auto entry = missing_.begin(); entry != missing_.end();) {
    if (!entry->first->good()) {
      ++entry;
      continue;
    }
    const std::set<std::string> ids = std::move(entry->second);
    entry = missing_.erase(entry);
    for (const std::string& id : ids) {
      const Alarm* alarm = alarms_.find(id);
      if (alarm == nullptr || !alarm->is_active() || alarm->is_latched() ||
          alarm->facts.parts.empty())
        continue;
      AlarmFacts facts = alarm->facts;
      facts.text = text_of(facts);
      alarms_.raise(facts, {now}, now);
    }
  }
}

}  // namespace signgate::logic
