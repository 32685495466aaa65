#include "logic/signal.hpp"

#include <utility>

namespace signgate::logic {

bool Signal::take(const Reading& reading, Arrival arrival, TimePoint at, Serial serial) {
  if (!arrival.is_replay()) {
    note_live(reading, arrival);
  } else if (!weigh_replay(reading, arrival)) {
    return false;
  }
  withdrawn = false;
  if (!reading.good) {
    spoiled = serial;
    return true;
  }
  text = {reading.text, as_number(reading.text), at, serial,
          arrival.is_replay() ? Origin::retained : Origin::live};
  if (!text.number) return true;
  if (is_figure(*text.number)) {
    figure = {};
  } else if (number.number && is_figure(*number.number)) {
    figure = number;
  }
  number = text;
  return true;
}

void Signal::note_live(const Reading& reading, Arrival arrival) {
  using enum Arrival::Retained;
  if (arrival.retained == unknown) {
    unflagged = unflagged == Unflagged::none || (unflagged == Unflagged::one && repeats(reading))
                    ? Unflagged::one
                    : Unflagged::several;
  } else if (arrival.retained == yes) {
    retained = reading;
    unflagged = Unflagged::none;
  }
  fleeting = arrival.retained == no || (fleeting && arrival.retained == yes);
  verified = true;
  durable = arrival.durable;
}

/// True if the replay is to be taken. It is newer than the last live message only if it was
/// published while we were not listening, which is certain if we never heard its like.
bool Signal::weigh_replay(const Reading& replay, Arrival arrival) {
  const std::optional<Reading> before = std::exchange(retained, replay);
  const Unflagged since = std::exchange(unflagged, Unflagged::none);
  const bool after_gap = std::exchange(interrupted, false) || !verified;
  const bool is_repeat = repeats(replay);  // which says nothing about how fresh the value is
  const bool is_unheard = before != replay && (after_gap ? since != Unflagged::several
                                                         : before && since == Unflagged::none);
  if (is_repeat || is_unheard) {
    // Where some messages are not retained, a later one may have been lost.
    verified = !fleeting || (verified && is_repeat);
    durable = fleeting ? durable : arrival.durable;
    return !is_repeat;
  }
  if (since == Unflagged::none || !after_gap) return false;
  // It may be an old message, or the same again. It wins if anything can have been lost.
  fleeting = true;
  return !std::exchange(verified, false);
}

bool Signal::repeats(const Reading& reading) const {
  if (withdrawn) return false;
  return reading.good ? text.serial > spoiled && text.text == reading.text : spoiled > text.serial;
}

const Sample* Signal::sample(Aspect aspect) const {
  const bool too_large = aspect == Aspect::figure && !is_figure(number.number.value_or(0));
  const Sample& wanted = aspect == Aspect::text ? text : too_large ? figure : number;
  return wanted.serial == 0 ? nullptr : &wanted;
}

}  // namespace signgate::logic
