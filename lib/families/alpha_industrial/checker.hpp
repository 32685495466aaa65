#pragma once

#include "base/rate_limit.hpp"
#include "families/alpha_industrial/sign_state.hpp"
#include "families/alpha_industrial/wanted_queue.hpp"

namespace signgate::alpha_industrial {

/// Finds out whether the sign still holds what it was given. The witness, a register with a number
/// of our own in it, tells whether its memory has been lost.
class Checker {
 public:
  struct Events {
    std::function<void()> memory_lost;
    std::function<void(const Queue::Findings&)> foreign_entries_changed;
  };

  Checker(const device::Context& context, const Model& model, const Layout& layout,
          const WantedQueue& wanted_queue, SignState& sign, Events events);

  /// A power loss would be noticed.
  bool can_notice_loss() const { return has_witness() || sign_.queue.is_readable(); }
  bool knows_registers() const { return !has_witness() || witness_ == Witness::intact; }

  /// What must be read before the pages can be changed.
  std::optional<Step> read_before_change(TimePoint now);
  /// A reading of the witness, unless there has been one since then.
  std::optional<Step> read_witness_since(TimePoint time);
  /// What must be read before the sign can be said to have its pages.
  std::optional<Step> confirm(const device::Turn& turn);
  std::optional<Step> next_check(device::Turn& turn);

  Step read_queue(bool whole);
  /// Gives the sign a witness that no stored memory has.
  std::optional<Step> change_witness();
  Step probe();
  /// For each step that leaves, whoever made it.
  void note(const Step& step, device::Urgency urgency);
  Word witness_value() const { return witness_value_; }
  void recall_witness(Word value) { witness_value_ = value; }
  void renew_evidence() { evidence_ = std::min(evidence_, Evidence::stale); }
  void invalidate();
  /// Gives the readings that have proved useless another chance.
  void start_afresh();

 private:
  enum class Witness { unread, absent, intact };
  /// What speaks for the sign still having its texts.
  enum class Evidence {
    none,   // contact was lost
    stale,  // its pages have changed, or a command is to be judged
    fresh,  // it has answered a read since
  };
  enum class Loss {
    none,
    suspected,   // something is missing, and the witness is asked whether all is
    of_witness,  // the queue is asked whether that was a power loss, or somebody's write
  };
  enum class Trouble { none, queue_unreadable, downloads_unlisted, registers_unreadable };
  enum class Check { witness, queue };
  static constexpr int most_overwrites = 3;

  bool has_witness() const { return may_use_witness() && registers_.is_useful(); }
  bool may_use_witness() const { return layout_.witness && overwrites_ < most_overwrites; }
  std::optional<Step> read_registers_in_turn();
  Step watched(Step read);
  Step read_witness();
  void take_witness(Word value, TimePoint now);
  Step write_witness();
  void weigh_lost_witness(const Queue::Findings& findings);
  void found_missing();
  void reload(TimePoint now);
  Trouble trouble() const;
  void report_if_blind();

  const device::Context& context_;
  const Model& model_;
  const Layout& layout_;
  const WantedQueue& wanted_queue_;
  SignState& sign_;
  Events events_;
  Requests requests_;

  device::ReadBack registers_;
  Word witness_value_;
  Witness witness_ = Witness::unread;
  TimePoint witnessed_at_ = long_ago;
  bool witness_is_new_ = false;  // written, and not yet read
  int overwrites_ = 0;           // losses of the witness in a row that left the queue as it was
  Evidence evidence_ = Evidence::none;
  Loss loss_ = Loss::none;
  Trouble reported_ = Trouble::none;
  bool whole_queue_owed_ = true;
  RateLimit reloads_{5, 1min};  // for a loss that the witness does not confirm

  device::Chore check_ = device::Chore::check(1200ms);
  unsigned checks_since_registers_ = 0;
  Check last_check_ = Check::queue;
  int last_read_size_ = 0;
  int probe_size_ = 0;
};

}  // namespace signgate::alpha_industrial
