#include "bus/scheduler.hpp"

#include <fmt/core.h>

#include <cassert>
#include <utility>

namespace signgate::bus {
namespace {

// USB adapters and serial servers send a little after we write, and a pause must not suffer.
constexpr Duration pause_margin = 25ms;

constexpr std::size_t most_bytes_kept = 2048;
constexpr Duration first_mute_limit = 10s;
constexpr Duration longest_mute_limit = 2min;

}  // namespace

Scheduler::Scheduler(Settings settings, Log& log, Observer observer)
    : settings_(std::move(settings)),
      log_(log),
      observer_(std::move(observer)),
      echo_(settings_.echo),
      mute_limit_(first_mute_limit) {}

void Scheduler::add(Station& station, TimePoint now) {
  Member& member = members_.emplace_back(Member{&station});
  for (auto& turn : turns_) turn.push_back(&member);
  divide_alarm_share();
  if (is_up()) station.link_changed(true, now);
}

void Scheduler::remove(const Station& station) {
  if (flight_ && flight_->member->station == &station) {
    free_at_ = flight_->deadline + flight_->member->job->transaction.pause + pause_margin;
    flight_.reset();
  }
  for (auto& turn : turns_)
    std::erase_if(turn, [&](const Member* member) { return member->station == &station; });
  members_.remove_if([&](const Member& member) { return member.station == &station; });
  divide_alarm_share();
}

void Scheduler::link_up(TimePoint now) {
  link_ = LinkState::opening;
  free_at_ = std::max(free_at_, now + settings_.opening_silence);
  last_answer_ = now;
  echo_.reset();
}

void Scheduler::link_down(TimePoint now) {
  link_ = LinkState::down;
  if (flight_) end_flight(flight_->last_bit, now);
  for (Member& member : members_) {
    if (member.job) finish(member, Outcome::Kind::link_lost, {}, now);
    member.station->link_changed(false, now);
  }
}

std::optional<Bytes> Scheduler::advance(TimePoint now) {
  idle_ = false;
  if (flight_ && now >= flight_->deadline) {
    if (!flight_->unsent.empty()) return resume(now);
    deadline_passed(now);
  }
  if (link_ == LinkState::down || flight_ || now < free_at_) return std::nullopt;
  if (link_ == LinkState::opening) {
    link_ = LinkState::up;
    for (Member& member : members_) member.station->link_changed(true, now);
  }
  give_up_outdated_retries(now);
  if (Member* member = choose(now)) return transmit(*member, now);
  if (!settings_.heartbeat_frame.empty() && now >= last_bit_ + settings_.heartbeat)
    return send_heartbeat(now);
  idle_ = true;
  return std::nullopt;
}

void Scheduler::delayed(Duration delay) {
  last_bit_ += delay;
  if (flight_) {
    flight_->last_bit += delay;
    flight_->deadline += delay;
  }
}

TimePoint Scheduler::due() const {
  if (link_ == LinkState::down) return never;
  if (flight_) return flight_->deadline;
  if (!idle_) return free_at_;
  TimePoint due = settings_.heartbeat_frame.empty() ? never : last_bit_ + settings_.heartbeat;
  for (const Member& member : members_) {
    const bool dead = member.station->health() == Station::Health::dead;
    due = std::min(
        due, std::max(member.station->due(), dead ? share_allowed_at(Traffic::probes) : long_ago));
  }
  return due;
}

Bytes Scheduler::transmit(Member& member, TimePoint now) {
  assert(is_up() && !flight_ && member.job);  // one frame is in flight at a time
  Job& job = *member.job;
  const Transaction& transaction = job.transaction;
  if (job.attempts > 0) ++counters_.retries;
  ++job.attempts;
  if (echo_.possible()) ++job.echoes_owed;
  ++counters_.frames;
  counters_.bytes_sent += transaction.request.size();
  const auto& interruption = transaction.interruption;
  const std::size_t sent = interruption ? interruption->after : transaction.request.size();
  last_bit_ = now + settings_.wire.time_of(sent);
  flight_ = Flight{.member = &member,
                   .started = now,
                   .last_bit = last_bit_,
                   .deadline = last_bit_ + (transaction.match ? time_for_reply(transaction) : 0s),
                   .unsent = transaction.request.substr(sent)};
  if (interruption) flight_->deadline += interruption->length + pause_margin;
  report(FrameEvent::Kind::sent, &member, transaction.request);
  return transaction.request.substr(0, sent);
}

Duration Scheduler::time_for_reply(const Transaction& transaction) const {
  return settings_.response_timeout + transaction.working_time +
         settings_.wire.time_of(transaction.longest_reply);
}

Bytes Scheduler::resume(TimePoint now) {
  last_bit_ = now + settings_.wire.time_of(flight_->unsent.size());
  flight_->last_bit = last_bit_;
  flight_->deadline = last_bit_;
  return std::exchange(flight_->unsent, {});
}

Bytes Scheduler::send_heartbeat(TimePoint now) {
  const Bytes& frame = settings_.heartbeat_frame;
  last_bit_ = now + settings_.wire.time_of(frame.size());
  free_at_ = last_bit_ + settings_.gap;
  counters_.bytes_sent += frame.size();
  counters_.busy += last_bit_ - now;
  report(FrameEvent::Kind::sent, nullptr, frame);
  return frame;
}

void Scheduler::received(ByteView bytes, TimePoint now) {
  counters_.bytes_received += bytes.size();
  if (!flight_ || !flight_->member->job->transaction.match) return;
  Flight& flight = *flight_;
  flight.received += bytes;
  strip_echo(flight);
  if (flight.received.size() > most_bytes_kept)
    flight.received.erase(0, flight.received.size() - most_bytes_kept);

  Match match = flight.member->job->transaction.match(flight.received);
  if (match.verdict != Match::Verdict::incomplete) return answered(std::move(match), now);
  // A reply that has begun gets time to finish, but endless noise does not hold the bus.
  const TimePoint limit = flight.last_bit + time_for_reply(flight.member->job->transaction) +
                          settings_.response_timeout;
  flight.deadline = std::clamp(now + settings_.response_timeout, flight.deadline,
                               std::max(limit, flight.deadline));
}

void Scheduler::strip_echo(Flight& flight) {
  Job& job = *flight.member->job;
  const Bytes& request = job.transaction.request;
  const bool ambiguous = job.transaction.reply_repeats_request;
  while (!ambiguous || job.echoes_owed > 0) {
    const std::size_t copy = flight.received.find(request);
    if (copy == Bytes::npos) return;
    flight.received.erase(0, copy + request.size());
    --job.echoes_owed;
    if (!ambiguous) echo_.saw_copy();
    warn_about_echo();
  }
}

void Scheduler::warn_about_echo() {
  if (echo_warned_ || (settings_.echo ? echo_.possible() : !echo_.seen())) return;
  echo_warned_ = true;
  log_.warn(settings_.name, settings_.echo
                                ? "the adapter does not echo; remove 'echo: true' from this bus"
                                : "the adapter hears its own bytes; set 'echo: true' on this bus");
}

void Scheduler::answered(Match match, TimePoint now) {
  const Transaction& transaction = flight_->member->job->transaction;
  if (!transaction.reply_repeats_request) {
    echo_.saw_reply(transaction.request.size(), flight_->received.find(match.frame));
    warn_about_echo();
  }
  report(FrameEvent::Kind::received, flight_->member, match.frame);
  last_answer_ = now;
  last_bit_ = std::min(last_bit_, now);
  mute_limit_ = first_mute_limit;
  Member& member = end_flight(now, now);
  if (match.verdict == Match::Verdict::send_again) {
    if (member.job->attempts >= transaction.most_polls) retry_or_give_up(member, true, now);
    return;
  }
  finish(member, Outcome::Kind::answered, std::move(match.frame), now);
}

void Scheduler::deadline_passed(TimePoint now) {
  Bytes heard = std::move(flight_->received);
  const TimePoint deadline = flight_->deadline;
  Member& member = end_flight(deadline, now);
  Job& job = *member.job;
  if (!job.transaction.match) return finish(member, Outcome::Kind::sent, {}, now);
  job.unanswered = true;
  if (job.transaction.reply_optional)
    return finish(member, Outcome::Kind::sent, std::move(heard), now);
  ++counters_.timeouts;
  report(FrameEvent::Kind::timeout, &member, heard);
  // While all are dead, probing costs nobody anything, and must not run up a debt.
  if (job.probes_dead && any_alive())
    probe_share_.charge(
        deadline - last_bit_ + settings_.wire.time_of(job.transaction.request.size()), now);
  retry_or_give_up(member, job.transaction.repeatable && !job.probes_dead, now);
}

Scheduler::Member& Scheduler::end_flight(TimePoint quiet_from, TimePoint now) {
  Member& member = *flight_->member;
  const Job& job = *member.job;
  const Duration pause = job.transaction.pause;
  free_at_ = quiet_from + std::max(settings_.gap, pause > 0s ? pause + pause_margin : 0s);
  const Duration used = free_at_ - flight_->started;
  counters_.busy += used;
  if (!job.probes_dead) charge(member, flight_->started, used, std::max(now, free_at_));
  flight_.reset();
  return member;
}

void Scheduler::retry_or_give_up(Member& member, bool safe_to_repeat, TimePoint now) {
  if (!safe_to_repeat || member.job->attempts > settings_.retries)
    finish(member, Outcome::Kind::no_reply, {}, now);
}

void Scheduler::give_up_outdated_retries(TimePoint now) {
  for (Member& member : members_) {
    if (member.job && member.job->unanswered && member.station->is_frame_outdated(now))
      finish(member, Outcome::Kind::no_reply, {}, now);
  }
}

void Scheduler::finish(Member& member, Outcome::Kind kind, Bytes reply, TimePoint now) {
  assert(member.job && (!flight_ || flight_->member != &member));
  const Job job = std::move(*member.job);
  member.job.reset();
  member.station->finished({kind, std::move(reply), job.unanswered}, now);
  if (!job.transaction.broadcast || kind != Outcome::Kind::sent) return;
  for (Member& other : members_) {
    if (&other != &member) other.station->overhear(job.transaction.request);
  }
}

bool Scheduler::wants_reopening(TimePoint now) {
  if (!is_up() || flight_ || now < last_answer_ + mute_limit_) return false;
  if (!any_station(Station::Health::dead) || any_station(Station::Health::answering)) return false;
  last_answer_ = now;
  mute_limit_ = std::min(mute_limit_ * 2, longest_mute_limit);
  return true;
}

void Scheduler::report(FrameEvent::Kind kind, const Member* member, ByteView bytes) const {
  if (!observer_) return;
  if (member == nullptr) return observer_({kind, settings_.name, "", bytes, "heartbeat"});
  observer_(
      {kind, settings_.name, member->station->name(), bytes, member->job->transaction.meaning});
}

}  // namespace signgate::bus
