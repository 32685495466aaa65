#include "families/alpha_industrial/sign_clock.hpp"

#include "families/alpha_industrial/options.hpp"

namespace signgate::alpha_industrial {
namespace {

constexpr Duration clock_pause = 300ms;
constexpr Duration longest_between_parts = 10s;
constexpr Duration between_signs = 1s;

}  // namespace

void SignClock::begin_if_due(device::Turn& turn, device::ClockUse use, TimePoint others_done_at) {
  if (part_ || !(requested_ || keeper_.due(turn, use)) || !turn.reached(others_done_at)) return;
  part_ = Part::time;
  requested_ = false;
  done_at_ = turn.now + longest_between_parts;
}

std::optional<Step> SignClock::next_part() {
  if (!part_) return std::nullopt;
  const Part part = *part_;
  const bool last = part == Part::weekday;
  Step step = set(part, local_time(context_.wall_clock()), keeper_.twelve_hour(), last);
  return step.on_reply([this, part, last](TimePoint now) {
    if (part == Part::time) keeper_.was_set(now);
    part_ = last ? std::nullopt : std::optional(part == Part::time ? Part::date : Part::weekday);
    done_at_ = now + (last ? between_signs : longest_between_parts);
  });
}

Step SignClock::set(Part part, const LocalTime& time, bool twelve_hour, bool last) {
  const Bytes frame = part == Part::time   ? packet::time(time.hour, time.minute, twelve_hour)
                      : part == Part::date ? packet::date(time.year, time.month, time.day)
                                           : packet::weekday(time.weekday);
  constexpr std::array meanings{"set the time", "set the date", "set the weekday"};
  Step step = requests_.send_packet(model_.framing, frame, entry_for(meanings, part), clock_pause,
                                    [this, last] {
                                      if (last) queue_.demand_clear();
                                      on_frame(last);
                                    });
  step.persist_first = !queue_.has_clock_entry();
  queue_.note_clock_entry();
  return step;
}

}  // namespace signgate::alpha_industrial
