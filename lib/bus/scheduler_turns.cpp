// Which station has the wire next, and what that costs its share.
#include "bus/scheduler.hpp"

namespace signgate::bus {

Scheduler::Member* Scheduler::choose(TimePoint now) {
  enum class When { within_share, past_share, always };
  // The first row that yields a frame has the wire. docs/architecture.md has the same table.
  constexpr std::pair<Traffic, When> policy[] = {
      {Traffic::emergencies, When::always},
      {Traffic::alarms, When::always},  // each station has a share of its own
      {Traffic::commands, When::within_share},
      {Traffic::probes, When::within_share},
      {Traffic::checks, When::within_share},
      {Traffic::polls, When::within_share},
      {Traffic::values, When::always},
      {Traffic::commands, When::past_share},
      {Traffic::polls, When::always},
      {Traffic::checks, When::always},
  };
  for (const auto& [traffic, when] : policy) {
    const bool applies =
        when == When::always || (now >= share_allowed_at(traffic)) == (when == When::within_share);
    if (Member* member = applies ? ask_for(traffic, now) : nullptr) return member;
  }
  return nullptr;
}

TimePoint Scheduler::share_allowed_at(Traffic traffic) const {
  switch (traffic) {
    case Traffic::commands: return command_share_.allowed_at();
    case Traffic::probes: return any_alive() ? probe_share_.allowed_at() : long_ago;
    case Traffic::checks: return check_share_.allowed_at();
    case Traffic::polls: return poll_share_.allowed_at();
    default: return long_ago;
  }
}

Scheduler::Member* Scheduler::ask_for(Traffic traffic, TimePoint now) {
  switch (traffic) {
    case Traffic::emergencies:
      return ask(Urgency::alarm, now, [](const Member& it) { return it.station->has_emergency(); });
    case Traffic::alarms:
      return ask(Urgency::alarm, now, [&](const Member& it) { return it.goes_first(now); });
    case Traffic::commands: return ask_for_commands(now);
    case Traffic::probes: return probe_dead_station(now);
    case Traffic::checks: return ask(Urgency::check, now);
    case Traffic::polls: return ask(Urgency::poll, now);
    default: return ask(Urgency::value, now);
  }
}

/// Commands take turns with routine pages, and with the alarms that have spent their own share.
Scheduler::Member* Scheduler::ask_for_commands(TimePoint now) {
  Member* member = commands_turn_ ? ask(Urgency::command, now) : nullptr;
  commands_turn_ = false;
  if (member != nullptr) return member;
  member = ask(Urgency::alarm, now, [&](const Member& it) { return !it.goes_first(now); });
  commands_turn_ = member != nullptr;
  return member != nullptr ? member : ask(Urgency::command, now);
}

Scheduler::Member* Scheduler::ask(Urgency urgency, TimePoint now,
                                  const std::function<bool(const Member&)>& is_eligible) {
  auto& turn = turns_[urgency];
  for (auto at = turn.begin(); at != turn.end(); ++at) {
    Member* member = *at;
    if (is_eligible && !is_eligible(*member)) continue;
    if (member->job) {
      // A station is held up until its retry is over, so even a poll's retry must not wait long.
      if (std::min(member->job->urgency, Urgency::value) != urgency) continue;
    } else {
      if (member->station->health() == Station::Health::dead) continue;
      const bool has_alarm = member->station->has_alarm();
      auto transaction = member->station->next(urgency, now);
      if (!transaction) continue;
      const Urgency made_for = transaction->made_for.value_or(urgency);
      member->job = Job{std::move(*transaction), made_for, has_alarm && made_for == Urgency::alarm};
    }
    ++member->frames_in_turn;
    if (member->frames_in_turn >= most_frames_in_turn(*member)) {
      member->frames_in_turn = 0;
      std::rotate(at, at + 1, turn.end());
    }
    return member;
  }
  return nullptr;
}

int Scheduler::most_frames_in_turn(const Member& member) {
  // Enough to load it, and to take down what would take turns with it.
  constexpr int for_emergency = 4;
  if (member.job->attempts > 0) return 1;
  if (member.job->urgency == Urgency::alarm && member.station->has_emergency())
    return for_emergency;
  return member.job->transaction.keeps_turn ? 2 : 1;
}

Scheduler::Member* Scheduler::probe_dead_station(TimePoint now) {
  Member* longest_waiting = nullptr;
  TimePoint oldest = now + 1ns;
  for (Member& member : members_) {
    if (member.job || member.station->health() != Station::Health::dead) continue;
    if (const TimePoint due = member.station->due(); due < oldest) {
      oldest = due;
      longest_waiting = &member;
    }
  }
  auto probe = longest_waiting != nullptr ? longest_waiting->station->next(Urgency::check, now)
                                          : std::nullopt;
  if (!probe) return nullptr;
  longest_waiting->job =
      Job{.transaction = std::move(*probe), .urgency = Urgency::check, .probes_dead = true};
  return longest_waiting;
}

bool Scheduler::any_alive() const {
  return any_station(Station::Health::answering) || any_station(Station::Health::unknown);
}

bool Scheduler::any_station(Station::Health health) const {
  return std::ranges::any_of(
      members_, [&](const Member& member) { return member.station->health() == health; });
}

void Scheduler::divide_alarm_share() {
  for (Member& member : members_)
    member.alarm_share =
        WireShare(all_alarm_shares / static_cast<double>(members_.size()), alarm_burst);
}

void Scheduler::charge(Member& member, TimePoint started, Duration used, TimePoint now) {
  // What is taken from an idle wire is not held against a share.
  const auto charge_to = [&](WireShare& share) {
    if (started >= share.allowed_at()) share.charge(used, now);
  };
  switch (member.job->urgency) {
    case Urgency::alarm:
      if (member.station->has_emergency()) return;
      if (!member.job->is_alarm) return charge_to(command_share_);
      if (started >= member.alarm_share.allowed_at()) {
        command_share_.charge(used, now);
        return member.alarm_share.charge(used, now);
      }
      // A station that goes on and on does not get its share back meanwhile.
      member.alarm_share.owe(used, now);
      return charge_to(command_share_);
    case Urgency::command: return charge_to(command_share_);
    case Urgency::value: return;
    case Urgency::poll: return charge_to(poll_share_);
    case Urgency::check: return charge_to(check_share_);
  }
}

}  // namespace signgate::bus
