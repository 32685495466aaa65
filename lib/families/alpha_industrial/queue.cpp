#include "families/alpha_industrial/queue.hpp"

namespace signgate::alpha_industrial {

Queue::Queue(const Model& model, std::set<int> own_slots, std::function<void()> memory_changed)
    : requests_(model),
      readable_(model.acknowledges()),
      own_slots_(std::move(own_slots)),
      memory_changed_(std::move(memory_changed)) {
  if (!readable_) uncertain_ = own_slots_;
}

void Queue::doubt() {
  known_ = !readable_;
  if (readable_) return;
  leave_all();
  uncertain_.insert(recent_.begin(), recent_.end());
}

void Queue::disturbed() {
  leave_all();
  mode_ = Mode::unknown;
  doubt();
}

void Queue::suspect(int slot) {
  note_recent(slot);
  leave(slot);
}

void Queue::leave(int slot) {
  std::erase(present_, slot);
  uncertain_.insert(slot);
}

void Queue::leave_all() {
  uncertain_.insert(present_.begin(), present_.end());
  present_.clear();
}

void Queue::note_recent(int slot) {
  if (contains(recent_, slot)) return;
  recent_.push_back(slot);
  if (recent_.size() > 2 * queue_length) recent_.pop_front();
  memory_changed_();
}

Step Queue::read(bool whole, std::function<void(bool lost)> use) {
  const int expected = static_cast<int>(present_.size() + uncertain_.size());
  const int count =
      whole || longer_than_read_ ? queue_length : std::min(expected + 2, queue_length);
  return requests_.read(
      queue_register, count,
      [this, use = std::move(use)](const std::vector<Word>& values, TimePoint) {
        std::vector<int> entries;
        for (const Word value : values) {
          if (value != 0 && value != all_slots) entries.push_back(value);
        }
        longer_than_read_ = entries.size() == values.size() && values.size() < queue_length;
        known_ = !longer_than_read_;
        if (!known_) return Json();
        const bool lost = std::any_of(present_.begin(), present_.end(),
                                      [&](int slot) { return !contains(entries, slot); });
        for (const int slot : entries) {
          if (polluted_ && !may_have(slot)) junk_.push_back(slot);
        }
        present_ = entries;
        uncertain_.clear();
        if (mode_ == Mode::unknown)
          mode_ = entries.empty()       ? Mode::clean
                  : entries.size() == 1 ? Mode::priority
                                        : Mode::add_remove;
        use(lost);
        return Json{{"slots", entries}};
      });
}

std::optional<Step> Queue::owed_clear() {
  return clear_owed_ ? std::optional(clear()) : std::nullopt;
}

Step Queue::clear() {
  for (const int slot : present_) {
    if (keep_foreign_ && !is_ours(slot) && slot_exists(slot, 1) && !contains(junk_, slot) &&
        !contains(restore_, slot))
      restore_.push_back(slot);
  }
  leave_all();
  return requests_.clear_queue([this] {
    present_.clear();
    uncertain_.clear();
    junk_.clear();
    mode_ = Mode::clean;
    polluted_ = clear_owed_ = false;
    keep_foreign_ = true;
    memory_changed_();
  });
}

void Queue::enter_mode(Mode mode, Step& step) {
  if (std::exchange(mode_, mode) == mode) return;
  // After a restart, the wrong mode in memory would skip a clear that the manual asks for.
  step.remember_first = step.remember_first || mode == Mode::priority;
  memory_changed_();
}

Step Queue::add(int slot) {
  if (mode_ == Mode::priority) return clear();
  if (!contains(restore_, slot)) note_recent(slot);
  uncertain_.insert(slot);
  Step step = requests_.add(slot, [this, slot] {
    uncertain_.erase(slot);
    std::erase(restore_, slot);
    present_.push_back(slot);
  });
  enter_mode(Mode::add_remove, step);
  return step;
}

Step Queue::remove(int slot) {
  if (mode_ == Mode::priority) return clear();
  leave(slot);
  Step step = requests_.remove(slot, [this, slot] { uncertain_.erase(slot); });
  enter_mode(Mode::add_remove, step);
  return step;
}

std::optional<Step> Queue::make_exclusive(int slot) {
  if (mode_ != Mode::add_remove && present_ == std::vector{slot} && uncertain_.empty())
    return std::nullopt;
  clear_foreign();
  if (mode_ == Mode::add_remove) return clear();
  note_recent(slot);
  leave_all();
  Step step = requests_.trigger(slot, [this, slot] {
    present_ = {slot};
    uncertain_.clear();
    keep_foreign_ = true;
  });
  enter_mode(Mode::priority, step);
  return step;
}

std::optional<Step> Queue::tidy(const std::vector<int>& keep) {
  const auto is_stray = [&](int slot) { return is_ours(slot) && !contains(keep, slot); };
  if (const auto stray = std::find_if(present_.begin(), present_.end(), is_stray);
      stray != present_.end())
    return remove(*stray);
  if (const auto stray = std::find_if(uncertain_.begin(), uncertain_.end(), is_stray);
      stray != uncertain_.end())
    return remove(*stray);
  std::erase_if(restore_, [&](int slot) { return has(slot); });
  return restore_.empty() ? std::nullopt : std::optional(add(restore_.front()));
}

Json Queue::memory() const {
  return {{"mode", mode_}, {"recent", recent_}, {"polluted", polluted_}};
}

void Queue::recall(const Json& memory) {
  // "Clean" may be out of date by one frame; a needless clear is the lesser harm.
  mode_ = memory.at("mode") == Mode::priority ? Mode::priority : Mode::add_remove;
  recent_ = memory.at("recent").get<std::deque<int>>();
  clear_owed_ = polluted_ = memory.at("polluted");
}

}  // namespace signgate::alpha_industrial
