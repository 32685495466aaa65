#include "store/roll_call.hpp"

#include <algorithm>

#include "base/strings.hpp"

namespace signgate::store {

namespace {

/// For a page to be due again after a start, or to reach its sign after it has ended.
constexpr Duration grace = 15s;

}  // namespace

void RollCall::note_start_or_stop(const Event& event) {
  for (auto& [name, sign] : signs_) {
    if (sign.turn && sign.turn->ended == no_date) note_absence(*sign.turn, event);
    if (event.event == "started") interrupt(sign, event.at);
  }
}

void RollCall::note_absence(Turn& turn, const Event& event) {
  if (turn.lost_at) return;
  if (event.event == "stopped") turn.lost_at = event.at;
  // After a crash, nobody knows since when.
  if (event.event == "started" && turn.shown && turn.first_gap.empty())
    turn.first_gap = "the gateway was away until " + format_local_time(event.at);
}

void RollCall::take(const Event& event) {
  if (event.event == due_events::lost) flooded_at_ = event.at;
  if (event.device.empty()) return note_start_or_stop(event);
  if (event.event == due_events::retired && signs_.contains(event.device))
    interrupt(signs_[event.device], event.at);
  // A second message for the same table adds its name to an alarm's id.
  const std::string id = event.name.substr(0, event.name.find('#'));
  if (!contains(ids_, id) && !contains(ids_, event.name)) return;
  Sign& sign = signs_[event.device];
  if (event.event == due_events::begun || event.event == due_events::renewed) begin(sign, event);
  if (event.event == due_events::ended && sign.turn) sign.turn->ended = event.at;
  if (event.event == "shown") note_shown(sign, event);
  if (event.event != "removed") return;
  sign.on_face.reset();
  if (sign.turn && sign.turn->ended == no_date && event.detail == "unknown")
    sign.turn->lost_at = event.at;
}

bool RollCall::is_superseded_by(const Event& event) const {
  if (event.event != due_events::begun && event.event != due_events::renewed) return false;
  if (const Sign* sign = find_in(signs_, event.device); sign != nullptr && sign->turn)
    return !goes_on(*sign, event);
  return std::ranges::none_of(signs_, [&](const auto& entry) {
    const Sign& sign = entry.second;
    return sign.turn && (sign.turn->ended == no_date || goes_on(sign, event));
  });
}

void RollCall::start_over() {
  for (auto& entry : signs_) entry.second.turn.reset();
}

bool RollCall::goes_on(const Sign& sign, const Event& due) {
  return sign.turn && sign.turn->may_go_on && due.at < sign.turn->ended + grace;
}

void RollCall::begin(Sign& sign, const Event& event) {
  if (goes_on(sign, event)) {
    sign.turn->ended = no_date;
    sign.turn->may_go_on = false;
    return;
  }
  if (event.event == due_events::renewed) sign.on_face.reset();
  sign.turn = {event, sign.on_face};
}

void RollCall::interrupt(Sign& sign, WallTime at) {
  sign.on_face.reset();
  if (!sign.turn || sign.turn->ended != no_date) return;
  sign.turn->ended = at;
  sign.turn->may_go_on = true;
}

void RollCall::note_shown(Sign& sign, const Event& event) {
  sign.on_face = event;
  if (!sign.turn || event.at - grace > sign.turn->ended)
    sign.turn = {.due = event, .ended = event.at};
  Turn& turn = *sign.turn;
  if (turn.shown && turn.lost_at && turn.first_gap.empty())
    turn.first_gap = fmt::format("out of reach from {} until {}", format_local_time(*turn.lost_at),
                                 format_local_time(event.at));
  turn.lost_at.reset();
  if (!turn.shown || (turn.shown->detail != "confirmed" && event.detail == "confirmed"))
    turn.shown = event;
}

std::vector<const RollCall::Turn*> RollCall::last_turns() const {
  std::vector<const Turn*> turns;
  for (const auto& [name, sign] : signs_) {
    if (sign.turn) turns.push_back(&*sign.turn);
  }
  std::ranges::sort(turns, std::greater(), [](const Turn* turn) { return turn->ended; });
  std::vector<const Turn*> last;
  WallTime began = no_date;
  for (const Turn* turn : turns) {
    if (!last.empty() && turn->ended < began) break;
    began = std::min(began, turn->due.at);
    last.push_back(turn);
  }
  return last;
}

std::vector<Event> RollCall::answers() const {
  std::vector<Event> answers;
  for (const Turn* turn : last_turns()) {
    const Event& due = turn->due;
    if (!turn->shown) {
      answers.push_back({.at = due.at,
                         .event = "missed",
                         .name = due.name,
                         .device = due.device,
                         .detail = "not shown"});
      continue;
    }
    Event& answer = answers.emplace_back(*turn->shown);
    answer.seconds = static_cast<double>(std::max<Duration>(answer.at - due.at, 0s) / 1ms) / 1000;
    Words gaps;
    if (!turn->first_gap.empty()) gaps.push_back(turn->first_gap);
    if (turn->lost_at) gaps.push_back("out of reach from " + format_local_time(*turn->lost_at));
    if (!gaps.empty()) answer.detail += ", but " + join(gaps, ", and ");
  }
  std::ranges::sort(answers, {}, &Event::device);
  return answers;
}

std::pair<WallTime, WallTime> RollCall::span() const {
  std::pair span(no_date, WallTime::min());
  for (const Turn* turn : last_turns())
    span = {std::min(span.first, turn->due.at), std::max(span.second, turn->ended)};
  return span;
}

bool RollCall::may_lack_signs() const {
  return std::ranges::any_of(last_turns(), [&](const Turn* turn) {
    return turn->due.priority != "emergency" && flooded_at_ > turn->due.at - grace &&
           flooded_at_ < turn->ended;
  });
}

}  // namespace signgate::store
