// What the signs on one wire do to each other.
#include "families/alpha_industrial/driver.hpp"

namespace signgate::alpha_industrial {

std::vector<Driver*> Driver::neighbours() const {
  std::vector<Driver*> others;
  for (device::Driver* other : context().wire->drivers) {
    if (other != this) others.push_back(static_cast<Driver*>(other));  // a bus has one family
  }
  return others;
}

std::vector<Registers*> Driver::peers() {
  if (!context().wire->bus.all_listed || context().config.broadcast) return {};
  std::vector<Registers*> others;
  for (Driver* other : neighbours()) {
    if (other->context().config.broadcast || other->model_.control != model_.control) return {};
    other->planner_.update_placements();
    others.push_back(&other->sign_.registers);
  }
  return others;
}

TimePoint Driver::other_clocks_done_at() const {
  TimePoint done_at = long_ago;
  for (const Driver* other : neighbours()) done_at = std::max(done_at, other->clock_.done_at());
  return done_at;
}

TimePoint Driver::pages_settled_at() const {
  TimePoint changed_at = pages_changed_at_;
  for (const Driver* other : neighbours())
    changed_at = std::max(changed_at, other->pages_changed_at_);
  return changed_at + 1s;
}

/// Whether this sign also takes the packets that are meant only for `other`.
bool Driver::takes_packets_of(const Driver& other) const {
  if (context().config.broadcast || other.context().config.broadcast) return false;
  return hearing_ == Hearing::all_packets ||
         other.model_.framing.address == Framing::Address::broadcast;
}

void Driver::overhear_download(const Driver& sender, int slot) {
  if (takes_packets_of(sender)) {
    sign_.message_slots.withdraw_proof(slot);
    sign_.queue.suspect(slot);
    sign_.queue.downloaded(slot);
    is_refilling_ = true;
    planner_.mark_outdated();
  } else if (hearing_ == Hearing::untested && sign_.queue.has_been_read()) {
    hearing_ = Hearing::own_packets;  // unless the reading says otherwise
    sign_.queue.invalidate();
  }
}

void Driver::look_for_misdirected(const Queue::Findings& findings) {
  for (const Driver* other : neighbours()) {
    for (const int slot : findings.newcomers) {
      if (other->context().config.broadcast || !contains(other->layout_.picked_slots, slot) ||
          other->sign_.message_slots.in_slot(slot) == nullptr)
        continue;
      sign_.queue.suspect(slot);
      if (findings.is_first || hearing_ == Hearing::all_packets) continue;
      hearing_ = Hearing::all_packets;
      context().report(device::needs_verifying(
          fmt::format("the sign took a text that was sent to {}, and showed it for a moment",
                      other->context().config.name)));
    }
  }
}

/// Under another plant file, this sign may have had any of the slots that are picked on its wire.
void Driver::claim_leftovers() {
  const bool is_stranger = acquaintance_ == Acquaintance::stranger;
  acquaintance_ = must_change_witness() ? Acquaintance::owes_new_witness : Acquaintance::made;

  const std::set<int> former = sign_.message_slots.take_former_slots();
  std::set<int> claimed = former;
  for (const device::Driver* driver : context().wire->drivers) {
    const auto& other = static_cast<const Driver&>(*driver);
    const bool may_have_been_ours =
        &other == this || (!other.context().config.broadcast && !layout_.range);
    if (is_stranger && may_have_been_ours)
      claimed.insert(other.layout_.picked_slots.begin(), other.layout_.picked_slots.end());
  }
  const std::vector<int> used = layout_.slots_used();
  for (const int slot : claimed) {
    // Without a reading there is only the stored record, which a full disk may have left behind.
    const bool may_be_there =
        sign_.queue.probably_has(slot) || (!sign_.queue.is_readable() && former.contains(slot));
    if (may_be_there && !contains(used, slot)) sign_.message_slots.claim_leftover(slot);
  }
  if (!is_stranger) return;
  report_unexplained_entries();
  context().memory_changed();  // it says "stranger"
}

void Driver::report_unexplained_entries() {
  Words slots;
  for (const int slot : sign_.queue.entries()) {
    if (!sign_.queue.is_ours(slot) && usual_slots.has(slot)) slots.push_back(std::to_string(slot));
  }
  if (slots.empty()) return;
  context().report(error_of(ErrorCode::device_error,
                            "the sign's queue holds slot {}, of which the gateway has no "
                            "record; if an earlier plant file left that there, send clear_queue",
                            join(slots)));
}

void Driver::overhear(ByteView broadcast) {
  planner_.mark_outdated();
  if (broadcast == switch_heartbeat(context().wire->bus.heartbeat.has_value())) {
    heartbeat_owed_ = false;
  } else if (const auto write = modbus::decode_write(broadcast);
             write && write->first < variable_count) {
    for (std::size_t i = 0; i < write->values.size(); ++i)
      sign_.registers.forget(write->first + static_cast<int>(i));
  } else if (const auto size = packet::partition_set_by(broadcast)) {
    repartitioned(*size);
  } else if (!broadcast.starts_with('\x16')) {
    const auto loaded = packet::slot_loaded_by(broadcast);
    if (loaded) sign_.message_slots.forget(*loaded);
    sign_.queue.disturbed();
    if (write && write->first == remove_register) {
      const int slot = write->values.back();
      sign_.queue.forget_set_aside(slot <= background_slot ? std::optional(slot) : std::nullopt);
    }
    if (loaded || write) sign_.queue.expect(loaded ? *loaded : write->values.back());
  }
}

}  // namespace signgate::alpha_industrial
