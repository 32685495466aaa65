#pragma once

#include <list>

#include "device/command.hpp"

namespace signgate::device {

/// Runs one-shot commands one after another, and gives each its one verdict. A lasting command
/// comes here only to stay behind one that writes the sign's memory, as it may call that up.
class CommandQueue {
 public:
  struct Entry {
    const Command* command;
    Request request;
    std::uint64_t number;  // its place among all commands to the device
    TimePoint expires = never;
  };

  struct Hooks {
    std::function<Result<Job>(const Entry&, TimePoint)> start;  // a one-shot
    std::function<void(Entry, TimePoint)> apply;                // a lasting one
    Finished finished;
  };

  static constexpr std::size_t capacity = 64;
  static constexpr Duration lifetime = 30s;

  explicit CommandQueue(Hooks hooks) : hooks_(std::move(hooks)) {}

  bool holds_up_lasting() const {
    return std::ranges::any_of(
        waiting_, [](const Entry& it) { return it.command->kind != Command::Kind::one_shot; });
  }

  bool holds(const Json& id) const {
    return std::ranges::any_of(waiting_, [&](const Entry& it) { return it.request.id == id; });
  }

  void push(Entry entry, TimePoint now) {
    if (waiting_.size() >= capacity) {
      return hooks_.finished(
          entry.request, Verdict::rejected(error_of(ErrorCode::queue_full,
                                                    "{} commands are waiting already", capacity)));
    }
    entry.expires = now + lifetime;
    waiting_.push_back(std::move(entry));
  }

  /// Lets lasting commands go on, and ends the one-shots that have waited too long.
  void advance(TimePoint now) {
    while (!waiting_.empty()) {
      if (lasting_is_next()) {
        hooks_.apply(take_front(), now);
      } else if (now >= due()) {
        finish(Verdict::rejected(
            {ErrorCode::expired, "it waited " + format_duration(lifetime) + " for the wire"}));
      } else {
        return;
      }
    }
  }

  void let_lasting_pass(TimePoint now) {
    for (auto at = waiting_.begin(); at != waiting_.end();) {
      if (at->command->kind != Command::Kind::lasting) {
        ++at;
        continue;
      }
      Entry entry = std::move(*at);
      at = waiting_.erase(at);
      hooks_.apply(std::move(entry), now);
    }
  }

  TimePoint due() const { return waiting_.empty() || job_ ? never : waiting_.front().expires; }

  /// The next frame of the command at the front. It begins only if `may_start` its number.
  std::optional<Step> next_step(const std::function<bool(std::uint64_t)>& may_start,
                                TimePoint now) {
    for (advance(now); !job_; advance(now)) {
      if (waiting_.empty() || !may_start(waiting_.front().number)) return std::nullopt;
      auto job = hooks_.start(waiting_.front(), now);
      if (job) {
        job_ = std::move(*job);
      } else {
        finish(Verdict::rejected(job.error()));
      }
    }
    Step step = std::move(job_->steps.front());
    job_->steps.pop_front();
    return step;
  }

  void step_done(bool answered, const Result<>& result, TimePoint now) {
    if (!job_) return;
    if (!result) {
      finish(Verdict::failed(result.error()));
    } else {
      if (job_->reports != nullptr) job_->data.update(*job_->reports, true);
      job_->unconfirmable = job_->unconfirmable || !answered;
      auto& steps = job_->steps;
      while (!steps.empty() && steps.front().prepare &&
             !steps.front().prepare(steps.front().transaction))
        steps.pop_front();
      if (steps.empty())
        finish({job_->unconfirmable ? Status::sent : Status::confirmed, job_->data});
    }
    advance(now);
  }

  /// The one-shots fail with this, and the lasting commands take effect.
  void flush(const Error& why, TimePoint now) {
    while (!waiting_.empty())
      lasting_is_next() ? hooks_.apply(take_front(), now) : finish(Verdict::failed(why));
  }

 private:
  Entry take_front() {
    Entry entry = std::move(waiting_.front());
    waiting_.pop_front();
    job_.reset();
    return entry;
  }

  void finish(const Verdict& verdict) { hooks_.finished(take_front().request, verdict); }
  bool lasting_is_next() const { return waiting_.front().command->kind == Command::Kind::lasting; }

  Hooks hooks_;
  std::list<Entry> waiting_;
  std::optional<Job> job_;  // of the front command, once it has started
};

}  // namespace signgate::device
