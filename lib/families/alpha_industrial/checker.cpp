#include "families/alpha_industrial/checker.hpp"
#include <cassert>

namespace signgate::alpha_industrial {
namespace {

// Costs a full wire 1.3% at 9600 baud, and still has a sign reloaded within 5 s of a power loss.
constexpr Duration check_interval_among_values = 3s;

constexpr int least_witness = 1000;
constexpr int witness_values = 31000;

/// Differs from sign to sign, so that a sign moved from elsewhere is not taken for this one.
Word witness_for(const config::Device& device) {
  unsigned hash = device.address.value_or(0);
  for (const unsigned char letter : device.name) hash = hash * 31 + letter;
  return least_witness + hash % witness_values;
}

Word witness_after(Word value) {
  return least_witness + (value - least_witness + 1) % witness_values;
}

Error lost_contents() {
  return {ErrorCode::device_error, "the sign has lost its contents; repainting"};
}

}  // namespace

Checker::Checker(const device::Context& context, const Model& model, const Layout& layout,
                 const WantedQueue& wanted_queue, SignState& sign, Events events)
    : context_(context),
      model_(model),
      layout_(layout),
      wanted_queue_(wanted_queue),
      sign_(sign),
      events_(std::move(events)),
      requests_(model),
      registers_(model.reads_back),
      witness_value_(witness_for(context.config)) {}

Step Checker::probe() {
  // A reply says only how many registers it carries, so each probe asks for another number.
  constexpr int sizes = 4;
  do {
    probe_size_ = probe_size_ % sizes + 1;
  } while (probe_size_ == last_read_size_);
  return requests_.read(0, probe_size_, {}).ignore_refusal();  // which is an answer too
}

void Checker::note(const Step& step, device::Urgency urgency) {
  if (const auto count = modbus::registers_asked(step.transaction.request)) {
    last_read_size_ = *count;
  } else if (urgency == device::Urgency::alarm) {
    renew_evidence();
  }
}

std::optional<Step> Checker::read_before_change(TimePoint now) {
  if (has_witness() && witness_ == Witness::unread) return read_witness();
  if (has_witness() && witness_ == Witness::absent) return write_witness();
  if (loss_ == Loss::suspected) reload(now);
  if (sign_.queue.must_be_read()) return read_queue(false);
  // Without a witness, only its place in the queue shows that a text has survived.
  if (evidence_ == Evidence::none && !has_witness())
    sign_.message_slots.forget_unless(
        [&](int slot, const auto&) { return sign_.queue.lists(slot); });
  evidence_ = std::max(evidence_, Evidence::stale);
  return std::nullopt;
}

std::optional<Step> Checker::read_witness_since(TimePoint time) {
  if (!has_witness() || witnessed_at_ >= time) return std::nullopt;
  Step step = read_witness();
  step.transaction.keeps_turn = true;
  return step;
}

std::optional<Step> Checker::confirm(const device::Turn& turn) {
  if (sign_.queue.changed_since_reading()) return read_queue(false);
  report_if_blind();
  // An acknowledged trigger shows the right words only if the sign still has them.
  if (!turn.awaited || !model_.acknowledges() || evidence_ == Evidence::fresh) return std::nullopt;
  if (has_witness()) return read_witness();
  return probe().on_reply([this](TimePoint) { evidence_ = Evidence::fresh; });
}

std::optional<Step> Checker::next_check(device::Turn& turn) {
  if (!model_.acknowledges() || !check_.is_due(turn)) return std::nullopt;
  const bool values_wait = !sign_.registers.all_are_right();
  report_if_blind();
  if (auto step = read_registers_in_turn()) {
    // Registers that hold 0 read the same after a power loss, so the next check must not wait for
    // this.
    if (!values_wait) check_.done(turn.now);
    return step;
  }
  if (values_wait && !check_.is_due(turn, check_interval_among_values)) return std::nullopt;
  check_.done(turn.now);
  ++checks_since_registers_;
  const bool may_witness = may_use_witness() && registers_.is_worth_trying(turn);
  const bool may_list = sign_.queue.read_back().is_worth_trying(turn);
  last_check_ =
      may_witness && (last_check_ == Check::queue || !may_list) ? Check::witness : Check::queue;
  if (last_check_ == Check::witness)
    return witness_ == Witness::absent ? write_witness() : read_witness();
  if (!may_list) return probe();
  // Once, for what an earlier run may have left behind a hole.
  Step step = read_queue(whole_queue_owed_);
  whole_queue_owed_ = false;
  return step;
}

std::optional<Step> Checker::read_registers_in_turn() {
  const unsigned checks_between = has_witness() && !sign_.registers.awaits_confirmation() ? 4 : 1;
  if (checks_since_registers_ < checks_between || !registers_.is_useful()) return std::nullopt;
  checks_since_registers_ = 0;
  auto step = sign_.registers.read_back([this](bool intact, TimePoint now) {
    if (!intact) found_missing();
    if (!layout_.witness) intact ? registers_.agreed() : registers_.failed(now);
  });
  return step ? std::optional(watched(std::move(*step))) : std::nullopt;
}

/// A refusal counts like silence.
Step Checker::watched(Step read) {
  read = registers_.watch(std::move(read));
  return read.on_refusal(read.take_silence).ignore_refusal();
}

Step Checker::read_witness() {
  assert(layout_.witness);
  return watched(requests_.read(
      *layout_.witness, 1,
      [this](const std::vector<Word>& values, TimePoint now) { take_witness(values[0], now); }));
}

void Checker::take_witness(Word value, TimePoint now) {
  const bool is_commanded = wanted_queue_.command_state().variables.contains(*layout_.witness) &&
                            sign_.registers.held(*layout_.witness) == Registers::Content(value);
  const bool was_new = std::exchange(witness_is_new_, false);
  if (value == witness_value_ || is_commanded) {
    registers_.agreed();
    witness_ = Witness::intact;
    witnessed_at_ = now;
    evidence_ = Evidence::fresh;
    return;
  }
  // A register that never keeps the witness says nothing of the memory.
  if (was_new) registers_.failed(now);
  if (registers_.is_useful()) {
    if (witness_ == Witness::intact || loss_ == Loss::suspected) context_.report(lost_contents());
    whole_queue_owed_ = false;
    loss_ = sign_.queue.entries().empty() ? Loss::none : Loss::of_witness;
    events_.memory_lost();
  } else {
    sign_.registers.forget_all();  // which costs no wear, should it be lost after all
  }
  witness_ = Witness::absent;
}

/// Each is a new number, so it vouches for no memory that was stored before it.
Step Checker::write_witness() {
  const Word value = witness_after(witness_value_);
  Step step = requests_.write(*layout_.witness, {value}, {});
  step.on_refusal([this](TimePoint now) { registers_.failed(now); }).ignore_refusal();
  return step.on_reply([this, value](TimePoint now) {
    witness_value_ = value;
    witness_ = Witness::intact;
    witnessed_at_ = now;
    witness_is_new_ = true;
    context_.memory_changed();
  });
}

std::optional<Step> Checker::change_witness() {
  if (!has_witness() || wanted_queue_.command_state().variables.contains(*layout_.witness))
    return std::nullopt;
  return write_witness();
}

Step Checker::read_queue(bool whole) {
  return sign_.queue.read(whole, [this](const Queue::Findings& findings) {
    sign_.message_slots.queue_was_read();
    if (findings.foreign_have_changed) events_.foreign_entries_changed(findings);
    weigh_lost_witness(findings);
    if (findings.ours_are_unlisted) witness_ = Witness::unread;
    if (findings.ours_are_missing) found_missing();
  });
}

/// Each loss costs a download of every text, so a PLC that uses the register must not go on
/// causing them.
void Checker::weigh_lost_witness(const Queue::Findings& findings) {
  if (loss_ != Loss::of_witness) return;
  loss_ = Loss::none;
  overwrites_ = findings.ours_are_unlisted ? 0 : overwrites_ + 1;
  if (may_use_witness()) return;
  context_.report(error_of(ErrorCode::device_error,
                           "somebody else writes register {}; give 'witness' a free one",
                           *layout_.witness));
}

/// The witness is asked first: it may know that all is lost.
void Checker::found_missing() {
  loss_ = Loss::suspected;
  witness_ = Witness::unread;
}

void Checker::reload(TimePoint now) {
  loss_ = Loss::none;
  // Somebody else who keeps changing the sign must not have it loaded again without end.
  if (!reloads_.try_take(now)) return sign_.message_slots.withdraw_proof();
  context_.report(lost_contents());
  events_.memory_lost();
  if (has_witness()) witness_ = Witness::intact;
}

Checker::Trouble Checker::trouble() const {
  if (sign_.queue.read_back().has_stopped_working()) return Trouble::queue_unreadable;
  if (sign_.message_slots.evidence().is_unverifiable()) return Trouble::downloads_unlisted;
  return registers_.has_stopped_working() ? Trouble::registers_unreadable : Trouble::none;
}

void Checker::report_if_blind() {
  constexpr std::array words{
      "", "the sign's queue does not read back as expected, so what it shows cannot be confirmed",
      "downloads do not turn up in the sign's queue, so it may not have their words",
      "the sign's registers do not read back, so a power loss may go unnoticed"};
  if (reported_ == Trouble::none && trouble() != Trouble::none)
    context_.report(device::needs_verifying(entry_for(words, trouble())));
  reported_ = trouble();
}

void Checker::invalidate() {
  witness_ = Witness::unread;
  evidence_ = Evidence::none;
  reported_ = Trouble::none;
}

void Checker::start_afresh() {
  overwrites_ = 0;
  registers_.start_afresh();
  sign_.queue.read_back().start_afresh();
  sign_.message_slots.forget_framing();
}

}  // namespace signgate::alpha_industrial
