// How the driver finds out that the sign no longer holds what it was given.
#include "families/alpha_industrial/driver.hpp"

namespace signgate::alpha_industrial {
namespace {

constexpr Duration check_interval = 1200ms;

}  // namespace

std::optional<Step> Driver::check(device::Turn& turn) {
  if (!can_answer() || !turn.reached(next_check_)) return std::nullopt;
  next_check_ = turn.now + check_interval;
  ++checks_;
  if (checks_ % (layout_.witness && !cells_.awaits_confirmation() ? 5 : 2) == 0) {
    if (auto step = cells_.read_back([this] { lost_contents(); })) return step;
  }
  witness_turn_ = layout_.witness && !witness_turn_;
  return witness_turn_ ? read_witness() : read_queue(false);
}

Step Driver::read_witness() {
  return requests_.read(*layout_.witness, 1, [this](const std::vector<Word>& values, TimePoint) {
    const auto ordered = programme_.orders().variables.find(*layout_.witness);
    witness_fresh_ = true;
    if (values[0] == witness_value_ || (ordered != programme_.orders().variables.end() &&
                                        cells_.held(ordered->first) == Cells::Content(values[0]))) {
      witness_ = Witness::intact;
    } else {
      if (witness_ == Witness::intact)
        context().report({ErrorCode::device_error, "the sign has lost its contents; repainting"});
      forget();
      witness_ = Witness::absent;
    }
    return Json();
  });
}

Step Driver::read_registers(int first, int count, Requests::Read use) {
  last_read_size_ = count;
  return requests_.read(first, count, std::move(use));
}

Step Driver::read_queue(bool whole) {
  const bool after_doubt = std::exchange(contents_in_doubt_, false);
  return queue_.read(whole, [this, after_doubt](bool lost) {
    surveyed_ = {};
    library_.queue_was_read();
    // Without a witness, only its place in the queue shows that a text has survived.
    if (after_doubt && !layout_.witness)
      library_.forget_unless([&](int slot, const auto&) { return queue_.has(slot); });
    if (lost) {
      lost_contents();
    } else if (!queue_.entries().empty()) {
      losses_in_a_row_ = 0;
    }
  });
}

void Driver::lost_contents() {
  // A device that never reads back what it was given must not be reloaded without end.
  constexpr int losses_between_repaints = 16;
  if (losses_in_a_row_++ % losses_between_repaints != 0) return;
  context().report({ErrorCode::device_error, "the sign has lost its contents; repainting"});
  forget();
}

void Driver::doubt() {
  surveyed_ = {};
  // Disabled is the factory setting, so a sign that lost power needs only enabling again.
  heartbeat_owed_ = heartbeat_owed_ || context().bus.heartbeat;
  contents_in_doubt_ = true;
  witness_ = Witness::unread;
  witness_fresh_ = false;
  cells_.forget_all();
  queue_.doubt();
  if (queue_.is_polluted() && !clock_part_) queue_.demand_clear();
  if (!can_answer()) library_.forget_all();
}

void Driver::forget() {
  doubt();
  library_.forget_all();
  clock_.forget();
  repainted_ = false;
}

void Driver::overhear(ByteView broadcast) {
  surveyed_ = {};
  if (broadcast == switch_heartbeat(context().bus.heartbeat.has_value())) {
    heartbeat_owed_ = false;
  } else if (const auto write = modbus::decode_write(broadcast);
             write && write->first < variable_count) {
    for (std::size_t i = 0; i < write->values.size(); ++i)
      cells_.forget(write->first + static_cast<int>(i));
  } else if (const auto size = packet::partition_set_by(broadcast)) {
    repartitioned(*size);
  } else if (!broadcast.starts_with('\x16')) {
    const auto loaded = packet::slot_loaded_by(broadcast);
    if (loaded) library_.forget(*loaded);
    queue_.disturbed();
    if (loaded || write) queue_.expect(loaded ? *loaded : write->values.back());
  }
}

}  // namespace signgate::alpha_industrial
