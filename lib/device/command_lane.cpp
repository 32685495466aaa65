#include "device/command_lane.hpp"

namespace signgate::device {

void CommandLane::submit(const Command& command, Request request, TimePoint now) {
  if (waiting_.size() >= capacity) {
    return hooks_.finished(
        request, Verdict::rejected({ErrorCode::queue_full,
                                    fmt::format("{} commands are waiting already", capacity)}));
  }
  waiting_.push_back({&command, std::move(request), now + lifetime});
  advance(now);
}

void CommandLane::advance(TimePoint now) {
  while (!waiting_.empty()) {
    if (lasting() && !job_ && !start(now)) continue;
    if (now < due()) return;
    if (lasting()) {
      defer("the sign has not taken it yet");
    } else {
      finish(Verdict::rejected(
          {ErrorCode::expired, "it waited " + format_duration(lifetime) + " for the wire"}));
    }
  }
}

TimePoint CommandLane::due() const {
  return waiting_.empty() || (job_ && !lasting()) ? never : waiting_.front().expires;
}

bool CommandLane::start(TimePoint now) {
  const Waiting& front = waiting_.front();
  auto job = front.command->start(driver_, front.request.arguments, now);
  if (!job) {
    finish(Verdict::rejected(job.error()));
    return false;
  }
  job_ = std::move(*job);
  if (lasting()) hooks_.applied();
  return true;
}

void CommandLane::settled(TimePoint now) {
  if (!awaits_sign()) return;
  bool confirmed = driver_.can_answer() && !job_->unconfirmable;
  if (!job_->page.empty()) {
    const std::vector<Page> pages = driver_.pages();
    const auto page = index_named(pages, job_->page);
    if (!page) {
      defer("it waits behind other messages");
      return advance(now);
    }
    confirmed = confirmed && pages[*page].confirmed;
  }
  finish({confirmed ? Status::confirmed : Status::sent, job_->data});
  advance(now);
}

void CommandLane::refused(const Error& error, TimePoint now) {
  if (!awaits_sign()) return;
  finish(Verdict::failed(error));
  advance(now);
}

std::optional<Step> CommandLane::next_step(TimePoint now) {
  for (advance(now); !waiting_.empty() && !lasting(); advance(now)) {
    if (!job_ && !start(now)) continue;
    Step step = std::move(job_->steps.front());
    job_->steps.pop_front();
    return step;
  }
  return std::nullopt;
}

void CommandLane::step_done(bool answered, const Result<Json>& result, TimePoint now) {
  if (!job_ || lasting()) return;
  if (!result) {
    finish(Verdict::failed(result.error()));
  } else {
    if (result->is_object()) job_->data.update(*result, true);
    job_->unconfirmable = job_->unconfirmable || !answered;
    auto& steps = job_->steps;
    while (!steps.empty() && steps.front().prepare &&
           !steps.front().prepare(steps.front().transaction))
      steps.pop_front();
    if (steps.empty()) finish({job_->unconfirmable ? Status::sent : Status::confirmed, job_->data});
  }
  advance(now);
}

void CommandLane::flush(const Error& why, TimePoint now) {
  while (!waiting_.empty()) {
    if (!lasting()) {
      finish(Verdict::failed(why));
    } else if (job_ || start(now)) {
      defer(why.message);
    }
  }
}

void CommandLane::defer(std::string_view reason) {
  finish({Status::deferred, {{"reason", reason}}});
}

void CommandLane::finish(const Verdict& verdict) {
  const Request request = std::move(waiting_.front().request);
  waiting_.pop_front();
  job_.reset();
  hooks_.finished(request, verdict);
}

}  // namespace signgate::device
