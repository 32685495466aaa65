#pragma once

#include <deque>
#include <set>

#include "families/alpha_industrial/requests.hpp"

namespace signgate::alpha_industrial {

/// What the sign's message queue holds, and the frames that change it. Entries that the gateway
/// did not put there are left alone, and put back after a clear.
class Queue {
 public:
  /// InView's API takes no more, though the register map has 64.
  static constexpr std::size_t capacity = 60;

  Queue(const Model& model, std::set<int> own_slots, std::function<void()> memory_changed);

  bool is_known() const { return known_; }
  bool has(int slot) const { return contains(present_, slot); }
  bool may_have(int slot) const { return has(slot) || uncertain_.contains(slot); }
  const std::vector<int>& entries() const { return present_; }
  bool is_ours(int slot) const { return own_slots_.contains(slot) || contains(recent_, slot); }

  void doubt();
  /// Another device's broadcast has changed it.
  void disturbed();
  /// A broadcast has named this slot, so it is no leftover of a clock setting.
  void expect(int slot) { uncertain_.insert(slot); }
  /// The slot may be in the queue, and is ours to remove.
  void suspect(int slot);
  /// Something that has no slot has been put into it: only a clear takes that out.
  void pollute() { polluted_ = true; }
  void demand_clear() { clear_owed_ = true; }
  /// The next clear puts back these foreign entries, and no others.
  void clear_foreign(std::vector<int> except = {}) {
    restore_ = std::move(except);
    keep_foreign_ = false;
  }
  bool is_polluted() const { return polluted_; }

  /// `use` is told whether an entry that should be there is gone.
  Step read(bool whole, std::function<void(bool lost)> use);

  std::optional<Step> owed_clear();
  Step clear();
  Step add(int slot);
  Step remove(int slot);
  /// The next frame towards a queue of this priority message alone.
  std::optional<Step> make_exclusive(int slot);
  /// The next frame that removes one of ours that is not to be kept, or puts a foreign one back.
  std::optional<Step> tidy(const std::vector<int>& keep);

  Json memory() const;
  void recall(const Json& memory);

 private:
  /// The manual wants a clear between the two ways of using the queue.
  enum class Mode { unknown, clean, add_remove, priority };

  void leave(int slot);
  void leave_all();
  void enter_mode(Mode mode, Step& step);
  void note_recent(int slot);

  Requests requests_;
  bool readable_;
  std::set<int> own_slots_;
  std::function<void()> memory_changed_;
  std::vector<int> present_;
  std::set<int> uncertain_;
  std::deque<int> recent_;  // slots that we put there lately, which a repair may have to remove
  std::vector<int> restore_;
  std::vector<int> junk_;  // what turned up while the clock was being set
  Mode mode_ = Mode::unknown;
  bool known_ = false;
  bool longer_than_read_ = false;
  bool polluted_ = false;
  bool clear_owed_ = false;
  bool keep_foreign_ = true;
};

}  // namespace signgate::alpha_industrial
