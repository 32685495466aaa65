#pragma once

#include <deque>

#include "link/background_task.hpp"

namespace signgate::link {

/// Blocking work, one piece after another, away from the event loop.
class WorkQueue {
 public:
  WorkQueue(boost::asio::io_context& loop, std::size_t capacity)
      : capacity_(capacity), task_(loop) {}

  bool is_full() const { return jobs_.size() >= capacity_; }

  /// `work` owns all that it touches. `done` is given its result on the event loop, unless the
  /// queue has gone. The caller sees to it that the queue is not full.
  template <class Work, class Done>
  void run(Work work, Done done) {
    auto result = std::make_shared<std::invoke_result_t<Work>>();
    jobs_.push_back({[result, work = std::move(work)] { *result = work(); },
                     [result, done = std::move(done)] { done(std::move(*result)); }});
    if (jobs_.size() == 1) start_next();
  }

 private:
  struct Job {
    std::function<void()> work;
    std::function<void()> done;
  };

  void start_next() {
    task_.run(std::move(jobs_.front().work), [this] {
      const std::function<void()> done = std::move(jobs_.front().done);
      jobs_.pop_front();
      if (!jobs_.empty()) start_next();
      done();
    });
  }

  std::size_t capacity_;
  std::deque<Job> jobs_;
  BackgroundTask task_;
};

}  // namespace signgate::link
