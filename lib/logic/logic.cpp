#include "logic/logic.hpp"

#include "logic/logic_builder.hpp"

namespace signgate::logic {
namespace {

bool serves_many_signs(const Consumers& input) {
  constexpr std::size_t many = 16;
  std::size_t signs = 0;
  for (const Variable* variable : input.variables) {
    signs += variable->observer_count();
    if (signs >= many) return true;
  }
  return false;
}

}  // namespace

void Consumers::report(const Error& error) const {
  for (const Variable* variable : variables) variable->report(error);
  if (computed != nullptr) computed->report(error);
  for (const Condition* condition : conditions) condition->report(error);
  for (const TableMonitor::SourceMonitor* feed : feeds) feed->report(error);
  for (const AlarmButton* button : buttons) button->report(error);
  for (const ItemList* list : lists) list->report(error);
  for (const Consumers* other : guarded) other->report(error);
}

Logic::Logic(Memory& memory, const config::Plant& plant,
             const std::vector<const config::Device*>& devices, TimePoint now)
    : clock_(memory.clock),
      tallies_(memory.tallies),
      schedules_(plant.schedules),
      signals_(memory.signals),
      latches_(memory.latches),
      alarms_(memory.alarms),
      updates_(memory.clock),
      timetables_(plant.schedules.begin(), plant.schedules.end()) {
  Builder(*this, now).build(plant, devices);
  for (SourceCondition& condition : source_conditions_) condition.compute(now);
  for (SourceVariable& variable : variables_) {
    (void)variable.compute(now);  // a value that it cannot show leaves it missing
    after_change(variable, now);
  }
  settle(now);
}

const Consumers* Logic::find(const SourceId& id) const { return find_in(inputs_, id); }

void Logic::take(const Consumers& input, const Reading& reading, const Event& event,
                 TimePoint now) {
  if (input.computed != nullptr) {
    if (const auto usable = input.computed->check(reading, clock_.wall_time(now)); !usable)
      return input.report(usable.error().from(event.origin));
    input.computed->mark_dirty();
  }
  make_room(*input.source, now);
  const auto taken = signals_.take(*input.source, event.name, reading, event.arrival,
                                   std::max(event.at - event.age, long_ago));
  // A new alarm that has found no room says nothing against the others.
  if (!taken && input.source->id().is_of_events()) {
    for (TableMonitor::SourceMonitor* feed : input.feeds) feed->note_missed();
    return input.report(taken.error().from(event.origin));
  }
  if (!taken) return refuse(input, taken.error(), event, now);
  Signal& signal = *taken->signal;
  if (input.online != nullptr && taken->is_first)
    signals_.set_offline(*input.source, signal, input.online->is_offline(signal));
  bool turned = (taken->is_first && input.decides_condition) || input.computed != nullptr;
  turned = follow_in_variables(input, *taken, event, now) || turned;
  for (SourceCondition* condition : input.conditions) {
    const auto readable = taken->is_news ? condition->check(signal) : Result<>();
    if (!readable) condition->report(readable.error().from(event.origin));
    turned = condition->follow(signal, now) || turned;
  }
  turned = follow_in_tables(input, *taken, event, now) || turned;
  for (ItemList* list : input.lists) list->mark_dirty();
  for (const Consumers* guarded : input.guarded) {
    const auto readable = taken->is_news ? guarded->online->comparison().check(signal) : Result<>();
    if (!readable) guarded->report(readable.error().from(event.origin));
  }
  turned = follow_as_online(input, signal, now) || turned;
  if (turned) signals_.save_soon(*input.source, signal);
}

void Logic::refuse(const Consumers& input, const Error& error, const Event& event, TimePoint now) {
  input.report(error.from(event.origin));
  if (input.feeds.empty()) return;
  // What it may have said of the alarms on its topic is not known.
  const auto signals = Signals::matching(*input.source, std::string(topic_in(event.name)));
  for (const Signal* signal : signals) dispute(input, signal->name, now);
  if (!signals.empty()) return;
  for (TableMonitor::SourceMonitor* feed : input.feeds) feed->note_missed();
}

bool Logic::would_raise(const Consumers& input, std::string_view name, const Reading& reading) {
  const Signal* present = find_in(input.source->signals(), name);
  if (present == nullptr) return false;
  Signal changed = *present;
  changed.take(reading, {}, long_ago, present->last_heard() + 1);
  const auto comes_on = [&](const SourceCondition* condition) {
    return !condition->is_true_on(*present) && condition->comparison().holds_on(changed);
  };
  const auto raises = [&](const auto* feed) { return feed->would_raise_on(changed); };
  // A variable's conditions are not tried, as they may rest on others too.
  const bool leaves_zero = std::ranges::any_of(input.variables, &Variable::is_decisive) &&
                           present->text.number == 0 && changed.text.number != 0;
  return leaves_zero || std::ranges::any_of(input.conditions, comes_on) ||
         std::ranges::any_of(input.feeds, raises);
}

/// True if a source has gone offline by it, or has returned.
bool Logic::follow_as_online(const Consumers& input, const Signal& status, TimePoint now) {
  bool turned = false;
  for (const Consumers* guarded : input.guarded) {
    const OnlineTest& test = *guarded->online;
    for (Signal* signal : Signals::matching(*guarded->source, test.filter_for(status))) {
      const bool has_changed =
          signals_.set_offline(*guarded->source, *signal, test.is_offline(*signal));
      if (has_changed) follow_again(*guarded, *signal, now);
      turned = turned || has_changed;
    }
  }
  return turned;
}

/// After something other than a reading has changed what the signal vouches for.
void Logic::follow_again(const Consumers& input, const Signal& signal, TimePoint now) {
  for (SourceVariable* variable : input.variables) {
    (void)variable->compute(now);  // that was reported when the value came
    after_change(*variable, now);
  }
  for (SourceCondition* condition : input.conditions) condition->follow(signal, now);
  for (TableMonitor::SourceMonitor* feed : input.feeds) feed->follow(signal, {now}, now);
  for (ItemList* list : input.lists) list->mark_dirty();
}

bool Logic::follow_in_variables(const Consumers& input, const Signals::Taken& taken,
                                const Event& event, TimePoint now) {
  // What a variable cannot read is not put off, since each must report it.
  if (input.may_batch_as && serves_many_signs(input) &&
      taken.signal->check(*input.may_batch_as, "")) {
    Batch& batch = batches_[&input];
    batch.last = taken.signal;
    if (taken.is_news) ++batch.readings;
    return false;
  }
  bool turned = false;
  for (SourceVariable* variable : input.variables) {
    const auto followed = taken.is_news ? variable->follow(*taken.signal, now) : Result<>();
    if (!followed) variable->report(followed.error().from(event.origin));
    turned = after_change(*variable, now) || turned;
  }
  return turned;
}

void Logic::catch_up(TimePoint now) {
  for (const auto& [input, batch] : batches_) {
    for (SourceVariable* variable : input->variables) {
      const auto followed =
          batch.readings > 0 ? variable->catch_up(batch.readings, now) : Result<>();
      if (!followed) variable->report(followed.error().from(batch.last->name));
      const bool turned = after_change(*variable, now);
      if (turned) signals_.save_soon(*input->source, *batch.last);
    }
  }
  batches_.clear();
}

bool Logic::follow_in_tables(const Consumers& input, const Signals::Taken& taken,
                             const Event& event, TimePoint now) {
  const Signal& signal = *taken.signal;
  // Replays come in no order, and are of any age.
  AlarmList::Onset onset{event.at};
  if (!event.arrival.is_replay()) onset.message = messages_;
  const bool was_witnessed = !event.arrival.is_replay() && taken.was_verified;
  onset.began_after = was_witnessed ? event.at : taken.heard_before;
  bool turned = false;
  for (TableMonitor::SourceMonitor* feed : input.feeds) {
    const auto followed = feed->follow(signal, onset, now);
    if (followed.fault && taken.is_news) feed->report(followed.fault->from(event.origin));
    turned = followed.has_turned || turned;
  }
  for (AlarmButton* button : input.buttons) {
    if (taken.is_news) button->follow(signal, event, now);
  }
  return turned;
}

/// True if one of its conditions has come on or gone off.
bool Logic::after_change(SourceVariable& variable, TimePoint now) {
  // Queue it only if it expires before its present entry. Usually it does not, and is queued again
  // when that entry fires.
  if (const TimePoint stale_at = variable.stale_at(); stale_at < variable.expiry) {
    variable.expiry = stale_at;
    expiries_.emplace(stale_at, &variable);
  }
  return variable.propagate(now);
}

void Logic::make_room(const Source& needy, TimePoint now) {
  const auto is_full = [&] { return signals_.is_full() || Signals::is_full(needy); };
  if (!is_full() || now < next_eviction_) return;
  catch_up(now);
  const Consumers* input = nullptr;
  signals_.evict_oldest([&](const Source& source, const Signal& signal) {
    if (!signals_.is_full() && &source != &needy) return false;
    if (input == nullptr || input->source != &source) input = find(source.id());
    const auto is_true = [&](const auto* it) { return it->is_true_on(signal); };
    const auto says_offline = [&](const Consumers* it) { return it->online->says_offline(signal); };
    return std::ranges::none_of(input->guarded, says_offline) &&
           std::ranges::none_of(input->conditions, is_true) &&
           std::ranges::none_of(input->feeds, is_true);
  });
  for (SourceCondition& condition : source_conditions_) condition.refresh_verified();
  for (TableMonitor& table : tables_) table.refresh_verified();
  // If that has freed nothing, looking again at each message would hold up everything else.
  if (is_full()) next_eviction_ = now + 1s;
}

void Logic::withdraw(const Consumers& input, const std::string& topic, TimePoint now) {
  for (Signal* signal : Signals::matching(*input.source, topic)) {
    signals_.withdraw(*input.source, *signal);
    follow_again(input, *signal, now);
    follow_as_online(input, *signal, now);
  }
}

void Logic::dispute(const Consumers& input, std::string_view name, TimePoint now) {
  if (const Signal* signal = signals_.dispute(*input.source, name))
    follow_again(input, *signal, now);
}

void Logic::note_gap(bool durable_too) {
  signals_.note_gap(durable_too);
  updates_.mark_all_dirty();
  for (VariableCondition& condition : variable_conditions_) condition.refresh_verified();
  for (SourceCondition& condition : source_conditions_) condition.refresh_verified();
  for (TableMonitor& table : tables_) table.refresh_verified();
}

void Logic::doubt_wildcards(bool doubted) {
  signals_.doubt_wildcards(doubted);
  for (SourceCondition& condition : source_conditions_) condition.refresh_verified();
  for (TableMonitor& table : tables_) table.refresh_verified();
}

void Logic::settle(TimePoint now) {
  ++messages_;
  pass_on_alarms();
  updates_.work(now);
  // An alarm whose text names variables is raised only now.
  for (TableMonitor& table : tables_) table.settle(now);
  pass_on_alarms();
  updates_.work(now);
}

void Logic::pass_on_alarms() {
  if (alarms_revision_ == alarms_.revision()) return;
  alarms_revision_ = alarms_.revision();
  const std::set<std::string> changed = alarms_.take_changed();
  for (AlarmSelection& selection : selections_) selection.follow(changed);
}

void Logic::clock_was_set(const ClockSetting& setting, TimePoint now) {
  signals_.clock_was_set(setting);
  latches_.clock_was_set(setting);
  tallies_.clock_was_set(setting);
  alarms_.clock_was_set(setting);
  for (SourceVariable& variable : variables_) {
    (void)variable.compute(now);  // that was reported when the value came
    after_change(variable, now);
  }
  updates_.mark_all_dirty();
}

void Logic::advance(TimePoint now) {
  catch_up(now);
  while (!expiries_.empty() && expiries_.top().first <= now) {
    const auto [at, variable] = expiries_.top();
    expiries_.pop();
    if (at != variable->expiry) continue;
    variable->expiry = never;
    (void)variable->compute(now);  // that was reported when the value came
    after_change(*variable, now);
  }
  latches_.advance(now);
  alarms_.advance(now);
  settle(now);
}

TimePoint Logic::due() const {
  if (!batches_.empty() || alarms_revision_ != alarms_.revision()) return long_ago;
  return std::min({expiries_.empty() ? never : expiries_.top().first, latches_.due(), alarms_.due(),
                   updates_.due()});
}

}  // namespace signgate::logic
