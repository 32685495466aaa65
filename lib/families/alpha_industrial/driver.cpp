#include "families/alpha_industrial/driver.hpp"

namespace signgate::alpha_industrial {

using device::Urgency;

Driver::Driver(device::Context given)
    : device::WireDriver(std::move(given)),
      model_(model_of(context().config)),
      layout_(layout_of(context().config, model_)),
      requests_(model_),
      sign_(context(), model_, layout_, [this] { return peers(); }),
      wanted_queue_(context(), model_, layout_),
      budget_(context(), options_of(context().config)
                             .downloads_per_day.value_or(model_.has_compact_flash ? 2000 : 40'000)),
      checker_(context(), model_, layout_, wanted_queue_, sign_,
               {.memory_lost = [this] { note_memory_lost(); },
                .foreign_entries_changed =
                    [this](const Queue::Findings& findings) {
                      look_for_misdirected(findings);
                      context().face_changed();
                    }}),
      planner_(context(), model_, wanted_queue_, sign_, checker_, budget_),
      reloader_(context(), wanted_queue_, sign_, planner_, budget_),
      clock_(context(), model_, sign_.queue) {
  sign_.message_slots.on_download = [this](int slot, const Framing& used) {
    if (used.address == Framing::Address::broadcast && used != model_.framing)
      broadcast_trial_ = slot;
    for (Driver* other : neighbours()) other->overhear_download(*this, slot);
  };
  clock_.on_frame = [this](bool last) {
    for (Driver* other : neighbours()) {
      if (!other->takes_packets_of(*this)) continue;
      other->sign_.queue.note_clock_entry();
      if (last) other->sign_.queue.demand_clear();
    }
  };
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (turn.reached(wanted_queue_.preview_ends())) release();
  planner_.update_placements();
  auto step = choose(turn);
  if (!step) return step;
  checker_.note(*step, turn.urgency);
  if (turn.urgency == Urgency::value) return step;  // it moves no page
  if (turn.urgency == Urgency::alarm) pages_changed_at_ = turn.now;
  planner_.mark_outdated();
  // A neighbour may survey this sign while the step waits for another attempt.
  step->on_reply([this](TimePoint) { planner_.mark_outdated(); });
  return step;
}

std::optional<Step> Driver::choose(device::Turn& turn) {
  if (context().config.commands_only)
    return sign_.queue.owes_clear() ? std::optional(sign_.queue.clear()) : std::nullopt;
  if (turn.urgency == Urgency::alarm) return next_for_pages(turn);
  // Until the queue has first been read, a message in it may call any register in any form.
  if (!checker_.knows_registers() || !is_acquainted() ||
      (sign_.queue.must_be_read() && !sign_.queue.has_been_read()))
    return std::nullopt;
  if (turn.urgency == Urgency::value) return sign_.registers.write_oldest();
  if (sign_.queue.must_be_read()) return std::nullopt;
  if (turn.urgency == Urgency::command) return next_for_commands(turn);
  return turn.urgency == Urgency::poll ? next_background_step(turn) : checker_.next_check(turn);
}

std::optional<Step> Driver::next_for_pages(const device::Turn& turn) {
  if (auto step = is_returning_ ? next_on_return(turn.now) : std::nullopt) return step;
  if (heartbeat_owed_) {
    heartbeat_owed_ = false;
    const bool enabled = context().wire->bus.heartbeat.has_value();
    return requests_.to_all().send(switch_heartbeat(enabled),
                                   enabled ? "enable the heartbeat" : "disable the heartbeat", {});
  }
  // The clock's setting goes on after it.
  if (has_emergency() && sign_.queue.has_clock_entry() && !sign_.queue.owes_clear())
    sign_.queue.demand_clear();
  if (auto step = checker_.read_before_change(turn.now)) return step;
  if (!is_acquainted()) claim_leftovers();
  // The readings may have found more.
  if (auto step = is_returning_ ? next_on_return(turn.now) : std::nullopt) return step;
  is_returning_ = false;
  // Should the new memory never be stored, the next run must not rely on the old one.
  if (acquaintance_ == Acquaintance::owes_new_witness) {
    if (auto step = checker_.change_witness())
      return step->on_reply([this](TimePoint) { acquaintance_ = Acquaintance::made; });
    acquaintance_ = Acquaintance::made;
  }
  // Signs that the plant file does not list may have queued it.
  const std::optional<int> on_trial = std::exchange(broadcast_trial_, std::nullopt);
  if (on_trial && model_.framing.address != Framing::Address::broadcast)
    return requests_.to_all().remove(*on_trial, {});
  planner_.update_placements();
  is_refilling_ = is_refilling_ || sign_.queue.owes_clear();
  const bool clock_is_unset = clock_.keeper().awaits_first_setting() ||
                              (clock_.is_being_set() && planner_.holds_page_back());
  if (auto step = planner_.change_pages(turn.now, clock_is_unset)) return step;
  is_refilling_ = false;
  return reloader_.next_trial();
}

/// Any frame uncovers what lay behind "No Network Activity", so what has ended goes before all
/// else.
std::optional<Step> Driver::next_on_return(TimePoint now) {
  if (acquaintance_ != Acquaintance::stranger && sign_.queue.must_be_read() &&
      !sign_.queue.has_been_read())
    return checker_.read_queue(false);
  return planner_.remove_what_is_over(now);
}

std::optional<Step> Driver::next_for_commands(device::Turn& turn) {
  if (!has_emergency()) {
    if (clock_.is_requested())
      clock_.begin_if_due(turn, device::ClockUse::none, other_clocks_done_at());
    if (auto step = turn.awaited ? clock_.next_part() : std::nullopt) return step;
    if (auto step = reloader_.next_load()) return step;
  }
  for (const auto& variable : wanted_queue_.command_state().variables) {
    if (turn.awaited && !sign_.registers.is_right(variable.first))
      return sign_.registers.write_including(variable.first);
  }
  if (auto step = checker_.confirm(turn); step || turn.awaited) return step;
  // Here and not among the values, which would wait for the pauses of all the signs in a row.
  return planner_.rewrite(turn);
}

std::optional<Step> Driver::next_background_step(device::Turn& turn) {
  if (auto step = has_emergency() ? std::nullopt : clock_.next_part()) return step;
  if (reloader_.repaint_if_due(turn)) {
    if (!sign_.queue.is_readable()) {
      heartbeat_owed_ = context().wire->bus.heartbeat.has_value();
      if (model_.removes_by_clearing) {
        sign_.queue.demand_clear();
      } else {
        sign_.queue.invalidate();
        if (!has_repainted_) sign_.queue.suspect_own_slots();
        has_repainted_ = true;
      }
    }
    if (!checker_.can_notice_loss()) sign_.registers.forget_all();
    planner_.mark_outdated();
    turn.wake_at(turn.now + 1ms);
    return std::nullopt;
  }
  if (auto step = reloader_.next_proof(turn.now)) return step;
  if (auto step = reloader_.next_preload(turn.now)) return step;
  if (has_emergency()) return std::nullopt;
  device::ClockUse use = wanted_queue_.clock_use();
  // Setting the clock clears the queue, and what cannot be read cannot be put back.
  if (use == device::ClockUse::possible && !sign_.queue.is_readable()) use = device::ClockUse::none;
  // Nor should an alarm suffer that, unless it shows the time itself.
  if (planner_.shows_clock() || clock_.is_requested() || !wanted_queue_.has_alarm())
    clock_.begin_if_due(turn, use,
                        std::max(other_clocks_done_at(),
                                 planner_.holds_page_back() ? long_ago : pages_settled_at()));
  return clock_.next_part();
}

void Driver::invalidate() {
  planner_.mark_outdated();
  // Disabled is the factory setting, so a sign that lost power needs only enabling again.
  heartbeat_owed_ = heartbeat_owed_ || context().wire->bus.heartbeat;
  checker_.invalidate();
  sign_.registers.forget_all();
  sign_.queue.invalidate();
  if (sign_.queue.has_clock_entry() && !clock_.is_being_set()) sign_.queue.demand_clear();
}

void Driver::lose_memory() {
  invalidate();
  sign_.message_slots.forget_all();
  clock_.keeper().forget();
  reloader_.memory_was_lost();
}

void Driver::note_memory_lost() {
  lose_memory();
  sign_.message_slots.note_loss();
  if (is_acquainted()) return;
  // A run that could not store may have loaded other texts than the stored memory says.
  sign_.message_slots.forget_forms();
  acquaintance_ = Acquaintance::stranger;
}

void Driver::forget() {
  checker_.start_afresh();
  lose_memory();
}

void Driver::release() {
  const MessageText* preview = wanted_queue_.previewed();
  if (preview == nullptr) return;
  if (wanted_queue_.downloaded(preview->slots.front()) != nullptr)
    reloader_.load_soon(preview->slots.front());
  wanted_queue_.end_preview();
  planner_.start_over();
}

void Driver::change_command_state(const std::function<void(CommandState&)>& change) {
  CommandState command_state = wanted_queue_.command_state();
  change(command_state);
  wanted_queue_.set_command_state(std::move(command_state));
  planner_.start_over();
  checker_.renew_evidence();
  context().memory_changed();
}

void Driver::clear_queue() {
  std::vector<int> broadcast_entries;
  for (const Driver* other : neighbours()) {
    if (other->context().config.broadcast) broadcast_entries = other->sign_.queue.entries();
  }
  sign_.queue.clear_foreign(broadcast_entries);
  sign_.queue.demand_clear();
}

void Driver::load_now(int slot) {
  release();
  sign_.message_slots.forget(slot);
  reloader_.load_soon(slot);
}

void Driver::preview(MessageText text, TimePoint until) {
  release();
  for (const int slot : text.slots) sign_.message_slots.forget(slot);
  wanted_queue_.preview(std::move(text), until);
  planner_.start_over();
}

void Driver::repartitioned(int size) {
  model_.partition = size;
  sign_.queue.disturbed();
  lose_memory();
  context().memory_changed();
}

Step Driver::read_registers(int first, int count, Requests::Read use) {
  Step step = requests_.read(first, count, std::move(use));
  checker_.note(step, Urgency::command);
  return step;
}

}  // namespace signgate::alpha_industrial
