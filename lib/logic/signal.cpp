#include "logic/signal.hpp"

#include <utility>

namespace signgate::logic {

bool Signal::take(const Reading& reading, Arrival arrival, TimePoint at, Serial serial) {
  using enum Arrival::Retained;
  if (arrival.is_replay() && !may_be_latest(reading)) return false;
  if (arrival.retained == yes) retained = reading;
  if (arrival.retained == unknown) retained.reset();
  fleeting = fleeting || arrival.retained == no;
  if (!arrival.is_replay() || !fleeting) {
    verified = true;
    durable = arrival.durable;
  }
  // A replay says nothing about how fresh its value is.
  if (arrival.is_replay() && repeats(reading)) return false;
  if (!reading.good) {
    spoiled = serial;
    return true;
  }
  text = {reading.text, as_number(reading.text), at, serial,
          arrival.is_replay() ? Origin::retained : Origin::live};
  if (text.number) number = text;
  return true;
}

/// The broker's retained message is newer than the last live one only if it was published while we
/// were not listening. So it must differ from the one that the broker is known to have kept; where
/// that is not known, there must have been a gap.
bool Signal::may_be_latest(const Reading& replay) {
  const std::optional<Reading> before = std::exchange(retained, replay);
  return repeats(replay) || (before ? *before != replay : !verified);
}

bool Signal::repeats(const Reading& reading) const {
  return reading.good ? text.serial > spoiled && text.text == reading.text : spoiled > text.serial;
}

const Sample* Signal::sample(Aspect aspect) const {
  const Sample& wanted = aspect == Aspect::text ? text : number;
  return wanted.serial == 0 ? nullptr : &wanted;
}

}  // namespace signgate::logic
