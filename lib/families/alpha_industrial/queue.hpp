#pragma once

#include <list>
#include <map>
#include <set>

#include "device/read_back.hpp"
#include "families/alpha_industrial/layout.hpp"
#include "families/alpha_industrial/requests.hpp"

namespace signgate::alpha_industrial {

/// What the sign's message queue holds, and the frames that change it. Entries that the gateway
/// did not put there are left alone, and put back after a clear.
///
/// One of ours is there because it was written, never because it was read: the manuals do not say
/// what the registers behind the last entry hold. Reading only finds out that something is amiss.
class Queue {
 public:
  /// InView's API takes no more, though the register map has 64.
  static constexpr std::size_t capacity = 60;

  Queue(const Model& model, const std::vector<int>& own_slots, std::function<void()> memory_changed,
        std::optional<SlotRange> range = {});

  bool has(int slot) const { return contains(present_, slot); }
  bool may_have(int slot) const { return has(slot) || uncertain_.contains(slot); }
  const std::vector<int>& entries() const { return present_; }
  bool is_ours(int slot) const {
    return own_slots_.contains(slot) || is_recent(slot) || (range_ && range_->has(slot));
  }
  bool is_recent(int slot) const { return contains(recent_, slot); }

  device::ReadBack& read_back() { return read_back_; }
  bool is_readable() const { return read_back_.is_useful(); }
  /// Nothing should be changed before a reading.
  bool must_be_read() const { return is_readable() && view_ != View::current; }
  bool changed_since_reading() const { return is_readable() && change_ != Change::none; }
  bool has_been_read() const { return experience_ != Experience::never_read; }
  /// By the last reading.
  bool lists(int slot) const { return contains(listed_, slot); }
  /// Whether a reading has ever shown what was put in.
  bool has_listed_ours() const { return experience_ == Experience::has_listed_ours; }

  struct Findings {
    bool ours_are_missing = false;
    bool ours_are_unlisted = false;  // which on this sign may mean nothing
    std::vector<int> newcomers;      // somebody else's
    bool is_first = false;           // so they may have been there for long
    bool foreign_have_changed = false;
  };
  /// Mostly a short reading, as the whole queue holds the wire for 0.3 s.
  Step read(bool whole, std::function<void(const Findings&)> use);

  void invalidate();
  /// For one that cannot be read, where the removals at the start may have been garbled.
  void suspect_own_slots() { uncertain_.insert(own_slots_.begin(), own_slots_.end()); }
  /// Another device's broadcast has changed it.
  void disturbed();
  /// A broadcast has named this slot, so it is no leftover of a clock setting.
  void expect(int slot) { uncertain_.insert(slot); }
  /// The slot may be in the queue, and is ours to remove.
  void suspect(int slot);

  /// A download may have queued its slot, and may have thrown out all the others.
  void downloaded(int slot);
  /// It was not listed before its download, and is now.
  void take_as_present(int slot);
  bool may_be_replaced_by_download() const { return replaces_ || !is_readable(); }
  bool was_displaced(int slot) const { return displaced_.contains(slot); }

  /// Something that has no slot has been put into it: only a clear takes that out.
  void note_clock_entry() { polluted_ = true; }
  bool has_clock_entry() const { return polluted_; }
  /// It is read first, so that only what somebody else still wants there is put back.
  void demand_clear() {
    clear_owed_ = true;
    outdate_view();
  }
  bool owes_clear() const { return clear_owed_; }
  /// The next clear puts back these foreign entries, and no others.
  void clear_foreign(std::vector<int> except = {}) {
    restore_ = std::move(except);
    keep_foreign_ = false;
  }

  /// Whether it was there when that was last known.
  bool probably_has(int slot) const {
    return is_readable() ? may_have(slot) : left_in_.contains(slot);
  }
  bool holds_priority_message() const { return mode_ == Mode::priority; }
  /// Whether remove() would leave the others alone.
  bool removes_singly() const {
    return (mode_ == Mode::add_remove || mode_ == Mode::clean) && !model_.removes_by_clearing;
  }

  Step clear();
  /// A broadcast has done the same.
  void note_cleared_for_all();
  /// The next frame that takes a foreign entry out, for restore() to put back.
  std::optional<Step> set_foreign_aside();
  /// Its owner has taken that one out, or with nothing all, so it is not to be put back.
  void forget_set_aside(std::optional<int> slot) {
    std::erase_if(restore_, [&](int it) { return it == slot.value_or(it); });
  }
  Step add(int slot);
  Step remove(int slot);
  /// The next frame towards a queue of this priority message alone.
  std::optional<Step> make_exclusive(int slot);
  /// Ours that may be there, and are not to be kept.
  std::vector<int> removable(const std::vector<int>& keep) const;
  /// The next frame that puts a foreign entry back.
  std::optional<Step> restore();

  Json memory() const;
  void recall(const Json& memory);

 private:
  /// The manual wants a clear between the two ways of using the queue.
  enum class Mode { unknown, clean, add_remove, priority };
  /// What the last reading is worth.
  enum class View {
    current,
    outdated,
    too_short,  // so the next is of the whole queue
  };
  /// What we have done to the queue since.
  enum class Change { none, edited, cleared };
  /// What readings of this sign have shown so far.
  enum class Experience { never_read, read, has_listed_ours };

  void outdate_view() { view_ = std::max(view_, View::outdated); }
  void note_change(Change change) { change_ = std::max(change_, change); }

  void prepare_clear();
  void note_cleared();
  bool take_reading(const std::vector<Word>& values);
  Findings compare_with_reading();
  void account_for_missing(Findings& findings);
  void account_for_lingering(int slot);
  void notice_blindness();
  void mark_uncertain(int slot);
  void mark_all_uncertain();
  void enter_mode(Mode mode, Step& step);
  void note_recent(int slot);

  const Model& model_;
  Requests requests_;
  std::set<int> own_slots_;
  std::optional<SlotRange> range_;
  std::function<void()> memory_changed_;

  std::vector<int> present_;
  std::set<int> uncertain_;
  std::set<int> displaced_;
  std::set<int> left_in_;  // as far as a queue that cannot be read is known
  std::list<int> recent_;  // slots that we put there lately, which a repair may have to remove
  std::vector<int> restore_;
  std::vector<int> clock_entries_;  // what turned up while the clock was being set
  Mode mode_ = Mode::unknown;
  bool polluted_ = false;
  bool clear_owed_ = false;
  bool keep_foreign_ = true;

  // What the next reading is compared with.
  std::set<int> added_;
  std::map<int, int> removals_;  // how often, since it was last seen to be gone
  std::optional<int> last_download_;
  std::set<int> came_by_download_;
  Change change_ = Change::none;

  device::ReadBack read_back_;
  std::vector<int> listed_;
  int extent_ = 0;  // how far the entries reach, with any holes between them
  View view_ = View::outdated;
  Experience experience_ = Experience::never_read;
  bool has_noticed_blindness_ = false;

  // The habits of this sign.
  bool has_holes_ = false;
  bool replaces_ = false;  // a download throws the others out
  int unlisted_in_a_row_ = 0;
};

}  // namespace signgate::alpha_industrial
