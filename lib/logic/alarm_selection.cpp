#include "logic/alarm_selection.hpp"

#include "logic/computations.hpp"

namespace signgate::logic {

namespace {

class AlarmCount final : public ComputedVariable {
 public:
  AlarmCount(const config::Variable& config, const config::AlarmCount& entry, Builder& builder)
      : ComputedVariable(config, builder.updates()),
        selection_(builder.select(*entry.filter, *this)) {}

 private:
  Outcome evaluate(TimePoint /*now*/, WallTime /*wall*/) override {
    return {.quality = selection_.has_any().has_value() ? Quality::good : Quality::missing,
            .number = static_cast<double>(selection_.count()),
            .is_verified = selection_.are_tables_verified()};
  }

  const AlarmSelection& selection_;
};

}  // namespace

const ComputedKind alarm_count_kind{make_if<config::AlarmCount, AlarmCount>};

bool AlarmSelection::passes(const Alarm& alarm) const {
  // A horn for high alarms must not fall silent for an emergency.
  const auto has_priority = [&](config::Priority it) {
    return contains(filter_.priorities, name_of(it));
  };
  return alarm.is_active() && !alarm.is_shelved() && contains(filter_.tables, alarm.facts.table) &&
         (filter_.zones.empty() || alarm.is_in_any(filter_.zones)) &&
         (filter_.priorities.empty() || has_priority(alarm.priority) ||
          has_priority(std::min(alarm.priority, config::Priority::high))) &&
         (!filter_.acknowledged || *filter_.acknowledged == alarm.was_acknowledged());
}

void AlarmSelection::follow(const std::set<std::string>& changed_ids) {
  for (const std::string& id : changed_ids) {
    if (const auto before = ids_.extract(id); before && before.mapped()) --verified_count_;
    const Alarm* alarm = alarms_.find(id);
    if (alarm == nullptr || !passes(*alarm)) continue;
    ids_[id] = alarm->verified;
    if (alarm->verified) ++verified_count_;
  }
  present_.reset();
  owner_.mark_dirty();
}

bool AlarmSelection::is_known() const {
  return std::ranges::all_of(filter_.tables,
                             [&](const std::string& table) { return alarms_.has_heard(table); });
}

bool AlarmSelection::are_tables_verified() const {
  return std::ranges::all_of(filter_.tables,
                             [&](const std::string& table) { return alarms_.is_verified(table); });
}

std::optional<bool> AlarmSelection::has_any() const {
  return ids_.empty() && !is_known() ? std::nullopt : std::optional(!ids_.empty());
}

std::optional<bool> AlarmSelection::has_any_with(const AlarmFacts::Fields& fields) const {
  if (!present_) {
    present_.emplace();
    for (const auto& entry : ids_) {
      const Alarm* alarm = alarms_.find(entry.first);
      if (alarm == nullptr) continue;
      AlarmFacts::Fields own = fields;
      for (auto& [name, value] : own) value = value_at(alarm->facts.fields, name);
      present_->insert(std::move(own));
    }
  }
  if (present_->contains(fields)) return true;
  return is_known() ? std::optional(false) : std::nullopt;
}

}  // namespace signgate::logic
