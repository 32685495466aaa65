#include "families/alpha_industrial/queue.hpp"

#include <cassert>

namespace signgate::alpha_industrial {

Queue::Queue(const Model& model, const std::vector<int>& own_slots,
             std::function<void()> memory_changed, std::optional<SlotRange> range)
    : model_(model),
      requests_(model),
      own_slots_(own_slots.begin(), own_slots.end()),
      range_(range),
      memory_changed_(std::move(memory_changed)),
      read_back_(model.reads_queue) {
  notice_blindness();
}

void Queue::notice_blindness() {
  const bool is_news = !is_readable() && !has_noticed_blindness_;
  has_noticed_blindness_ = !is_readable();
  if (!is_news) return;
  std::erase_if(present_, [&](int slot) { return !is_ours(slot); });
  listed_.clear();
  for (const int slot : own_slots_) mark_uncertain(slot);
  for (const int slot : recent_) mark_uncertain(slot);
}

void Queue::invalidate() {
  outdate_view();
  if (is_readable()) return;
  mark_all_uncertain();
  uncertain_.insert(recent_.begin(), recent_.end());
}

void Queue::disturbed() {
  mark_all_uncertain();
  removals_.clear();
  mode_ = Mode::unknown;
  invalidate();
}

void Queue::suspect(int slot) {
  note_recent(slot);
  removals_.erase(slot);
  mark_uncertain(slot);
}

void Queue::downloaded(int slot) {
  came_by_download_.insert(slot);
  last_download_ = slot;
  outdate_view();
  if (is_readable()) return;
  std::vector<int> others = present_;
  std::erase(others, slot);
  for (const int other : others) {
    mark_uncertain(other);
    displaced_.insert(other);
  }
}

void Queue::take_as_present(int slot) {
  uncertain_.erase(slot);
  if (!has(slot)) present_.push_back(slot);
  experience_ = Experience::has_listed_ours;
}

void Queue::mark_uncertain(int slot) {
  std::erase(present_, slot);
  added_.erase(slot);
  uncertain_.insert(slot);
}

void Queue::mark_all_uncertain() {
  uncertain_.insert(present_.begin(), present_.end());
  present_.clear();
  added_.clear();
}

void Queue::note_recent(int slot) {
  left_in_.insert(slot);
  if (contains(recent_, slot)) return;
  recent_.push_back(slot);
  if (recent_.size() > 2 * queue_length) recent_.pop_front();
  memory_changed_();
}

void Queue::prepare_clear() {
  for (const int slot : present_) {
    if (keep_foreign_ && !is_ours(slot) && !contains(clock_entries_, slot) &&
        !contains(restore_, slot))
      restore_.push_back(slot);
  }
  mark_all_uncertain();
}

void Queue::note_cleared() {
  uncertain_.clear();
  left_in_.clear();
  displaced_.clear();
  clock_entries_.clear();
  came_by_download_.clear();
  mode_ = Mode::clean;
  polluted_ = clear_owed_ = false;
  keep_foreign_ = true;
  note_change(Change::cleared);
  memory_changed_();
}

Step Queue::clear() {
  prepare_clear();
  return requests_.clear_queue([this] { note_cleared(); });
}

void Queue::note_cleared_for_all() {
  prepare_clear();
  note_cleared();
}

std::optional<Step> Queue::set_foreign_aside() {
  // One that outlasts this many removals is only a stale register.
  constexpr int most_removals = 2;
  for (const int slot : present_) {
    if (is_ours(slot) || value_at(removals_, slot) >= most_removals) continue;
    if (!contains(restore_, slot)) restore_.push_back(slot);
    return remove(slot);
  }
  return std::nullopt;
}

void Queue::enter_mode(Mode mode, Step& step) {
  if (mode_ == mode) return;
  mode_ = mode;
  // After a restart, the wrong mode in memory would skip a clear that the manual asks for.
  step.persist_first = step.persist_first || mode == Mode::priority;
  memory_changed_();
}

Step Queue::add(int slot) {
  assert(slot > 0);
  if (mode_ == Mode::priority) return clear();
  if (!contains(restore_, slot)) note_recent(slot);
  uncertain_.insert(slot);
  removals_.erase(slot);
  Step step = requests_.add(slot, [this, slot] {
    uncertain_.erase(slot);
    displaced_.erase(slot);
    std::erase(restore_, slot);
    present_.push_back(slot);
    added_.insert(slot);
    note_change(Change::edited);
  });
  enter_mode(Mode::add_remove, step);
  return step;
}

Step Queue::remove(int slot) {
  if (mode_ == Mode::priority || model_.removes_by_clearing) return clear();
  mark_uncertain(slot);
  Step step = requests_.remove(slot, [this, slot] {
    uncertain_.erase(slot);
    displaced_.erase(slot);
    left_in_.erase(slot);
    if (is_readable()) ++removals_[slot];
    note_change(Change::edited);
  });
  enter_mode(Mode::add_remove, step);
  return step;
}

std::optional<Step> Queue::make_exclusive(int slot) {
  if (mode_ != Mode::add_remove && present_ == std::vector{slot} && uncertain_.empty())
    return std::nullopt;
  clear_foreign();
  if (mode_ == Mode::add_remove) return clear();
  note_recent(slot);
  mark_all_uncertain();
  Step step = requests_.trigger(slot, [this, slot] {
    // Whatever is still listed after this is not in the queue, and must not start a round of
    // repairs.
    for (const int other : uncertain_) ++removals_[other];
    removals_.erase(slot);
    present_ = {slot};
    left_in_ = {slot};
    added_ = {slot};
    uncertain_.clear();
    keep_foreign_ = true;
    note_change(Change::edited);
  });
  enter_mode(Mode::priority, step);
  return step;
}

std::vector<int> Queue::removable(const std::vector<int>& keep) const {
  std::vector<int> removable = present_;
  append(removable, uncertain_);
  std::erase_if(removable, [&](int slot) { return !is_ours(slot) || contains(keep, slot); });
  return removable;
}

std::optional<Step> Queue::restore() {
  std::erase_if(restore_, [&](int slot) { return has(slot); });
  return restore_.empty() ? std::nullopt : std::optional(add(restore_.front()));
}

Json Queue::memory() const {
  return {{"mode", mode_},
          {"recent", recent_},
          {"length", present_.size()},
          {"polluted", polluted_},
          {"replaces", replaces_}};
}

void Queue::recall(const Json& memory) {
  // "Clean" may be out of date by one frame; a needless clear is the lesser harm.
  mode_ = memory.at("mode") == Mode::priority ? Mode::priority : Mode::add_remove;
  recent_ = memory.at("recent").get<std::list<int>>();
  left_in_ = {recent_.begin(), recent_.end()};
  clear_owed_ = polluted_ = memory.at("polluted");
  replaces_ = memory.value("replaces", false);
  // So that the first reading is neither too short nor the whole queue.
  extent_ = std::clamp(memory.value("length", 0), 0, queue_length) + 2;
}

}  // namespace signgate::alpha_industrial
