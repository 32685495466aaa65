#include "logic/update_queue.hpp"

namespace signgate::logic {
namespace {

/// Timers that tick within a tenth of a second tick together, which saves most wake-ups.
WallTime on_grid(WallTime time) {
  using Tenths = std::chrono::duration<std::int64_t, std::deci>;
  return time == no_date ? time : std::chrono::ceil<Tenths>(time);
}

}  // namespace

void Derived::join_queue() {
  number_ = updates_.all_.size();
  updates_.all_.push_back(this);
  mark_dirty();
}

void Derived::mark_dirty() {
  if (!is_dirty_) updates_.outdated_.push(number_);
  is_dirty_ = true;
}

void UpdateQueue::mark_all_dirty() {
  wakings_ = {};
  for (Derived* derived : all_) {
    derived->wakes_at_ = never;
    derived->mark_dirty();
  }
}

void UpdateQueue::work(TimePoint now) {
  for (; !wakings_.empty() && wakings_.top().first <= now; wakings_.pop()) {
    Derived& derived = *all_[wakings_.top().second];
    if (derived.wakes_at_ != wakings_.top().first) continue;
    derived.wakes_at_ = never;
    derived.mark_dirty();
  }
  while (!outdated_.empty()) {
    Derived& derived = *all_[outdated_.top()];
    outdated_.pop();
    derived.is_dirty_ = false;
    const TimePoint next = clock_.steady_time(on_grid(derived.compute(now, clock_.wall_time(now))));
    // Waking early is harmless, and keeps the queue short.
    if (next >= derived.wakes_at_) continue;
    derived.wakes_at_ = next;
    wakings_.emplace(next, derived.number_);
  }
}

TimePoint UpdateQueue::due() const {
  return !outdated_.empty() ? long_ago : wakings_.empty() ? never : wakings_.top().first;
}

}  // namespace signgate::logic
