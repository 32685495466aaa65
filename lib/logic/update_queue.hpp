#pragma once

#include <boost/core/noncopyable.hpp>
#include <queue>
#include <vector>

#include "base/timekeeper.hpp"

namespace signgate::logic {

class UpdateQueue;

/// What is worked out from other parts of the logic, or from the time. That happens only once a
/// whole message has been taken in, or two values that change together could make it wrong in
/// passing.
class Derived : boost::noncopyable {
 public:
  explicit Derived(UpdateQueue& updates) : updates_(updates) {}
  virtual ~Derived() = default;

  /// Call it once all that it depends on has joined the queue.
  void join_queue();
  void mark_dirty();

 protected:
  /// Returns when time alone will change it.
  virtual WallTime compute(TimePoint now, WallTime wall) = 0;

 private:
  friend class UpdateQueue;

  UpdateQueue& updates_;
  std::size_t number_ = 0;
  bool is_dirty_ = false;
  TimePoint wakes_at_ = never;
};

/// Works out all that is outdated, each thing after its inputs.
class UpdateQueue {
 public:
  explicit UpdateQueue(const Timekeeper& clock) : clock_(clock) {}

  void mark_all_dirty();
  void work(TimePoint now);
  TimePoint due() const;

 private:
  friend class Derived;
  template <class T>
  using LeastFirst = std::priority_queue<T, std::vector<T>, std::greater<>>;

  const Timekeeper& clock_;
  std::vector<Derived*> all_;
  LeastFirst<std::size_t> outdated_;
  LeastFirst<std::pair<TimePoint, std::size_t>> wakings_;
};

}  // namespace signgate::logic
