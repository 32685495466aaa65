#include "logic/signal.hpp"

#include <utility>

#include "base/strings.hpp"
#include "logic/number_parser.hpp"

namespace signgate::logic {

Sample Sample::of(std::string text, TimePoint at, Serial serial, Origin origin) {
  const auto number = read_measurement(text);
  const bool has_number = number && !is_number_for_no_value(*number);
  return {std::move(text), has_number ? std::optional(*number) : std::nullopt, at, serial, origin};
}

bool Sample::bit(int place) const {
  // A double has too few digits for the low bits of a long word.
  const auto approximate = static_cast<std::int64_t>(std::clamp(number.value(), -0x1p62, 0x1p62));
  return (read_bits(text).value_or(approximate) >> place & 1) != 0;
}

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
  const bool was_vacant = vacant == text.serial;
  Sample before = std::exchange(
      text,
      Sample::of(reading.text, at, serial, arrival.is_replay() ? Origin::retained : Origin::live));
  if (!text.number && (is_word_for_no_value(text.text) || read_measurement(text.text))) {
    if (!was_vacant) value = std::move(before);
    vacant = serial;
  } else if (was_vacant) {
    value = {};
  }
  if (!text.number) return true;
  if (text.is_whole()) {
    whole = {};
  } else if (number.is_whole()) {
    whole = number;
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

/// True if the replay is to be taken. It beats the last live message only if it was published while
/// we were not listening. That is certain when it differs from the retained value that we knew, and
/// cannot be a live message that we heard.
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

Result<> Signal::check(ReadAs read_as, std::string_view advice) const {
  if (read_as <= ReadAs::value || is_without_value()) return {};
  if (text.number && (read_as == ReadAs::number || text.is_whole())) return {};
  if (text.number)
    return fail(ErrorCode::bad_payload, "{} is not a whole number, so it has no bits",
                quote(text.text));
  const Error cause = read_measurement(text.text).error();
  if (cause.code != ErrorCode::unsupported) return fail(cause);
  return fail(ErrorCode::bad_payload, "{}; {}", cause.message,
              text.text.starts_with('{') ? "give a 'path' to the value" : advice);
}

const Sample* Signal::sample(ReadAs read_as) const {
  const Sample& of_words = read_as == ReadAs::value && vacant == text.serial ? value : text;
  const Sample& of_numbers = read_as == ReadAs::whole && !number.is_whole() ? whole : number;
  const Sample& wanted = read_as <= ReadAs::value ? of_words : of_numbers;
  return wanted.serial == 0 ? nullptr : &wanted;
}

const Sample* Signal::undeleted_sample(ReadAs read_as) const {
  const Sample* found = sample(read_as);
  return found != nullptr && found->serial > annulled ? found : nullptr;
}

}  // namespace signgate::logic
