#include "device/command_queue.hpp"

namespace signgate::device {

bool CommandQueue::holds_up_lasting() const {
  return std::ranges::any_of(
      waiting_, [](const Entry& it) { return it.command->kind != Command::Kind::one_shot; });
}

bool CommandQueue::holds(const Json& id) const {
  return std::ranges::any_of(waiting_, [&](const Entry& it) { return it.request.id == id; });
}

void CommandQueue::push(Entry entry, TimePoint now) {
  if (waiting_.size() >= capacity) {
    return hooks_.finished(
        entry.request, Verdict::rejected(error_of(ErrorCode::queue_full,
                                                  "{} commands are waiting already", capacity)));
  }
  entry.expires = now + lifetime;
  waiting_.push_back(std::move(entry));
}

void CommandQueue::advance(TimePoint now) {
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

std::optional<Step> CommandQueue::next_step(const std::function<bool(std::uint64_t)>& may_start,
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

void CommandQueue::step_done(bool answered, const Result<>& result, TimePoint now) {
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
    if (steps.empty()) finish({job_->unconfirmable ? Status::sent : Status::confirmed, job_->data});
  }
  advance(now);
}

void CommandQueue::flush(const Error& why, TimePoint now) {
  while (!waiting_.empty())
    lasting_is_next() ? hooks_.apply(take_front(), now) : finish(Verdict::failed(why));
}

CommandQueue::Entry CommandQueue::take_front() {
  Entry entry = std::move(waiting_.front());
  waiting_.pop_front();
  job_.reset();
  return entry;
}

}  // namespace signgate::device
