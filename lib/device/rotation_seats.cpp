// Who gets a seat in the sign, and who makes way.

#include <algorithm>
#include <cassert>

#include "device/rotation.hpp"

namespace signgate::device {

using Lack = Room::Lack;
using Use = WearBudget::Use;

void Rotation::renew_words(bool keep_words, TimePoint now) {
  has_kept_words_ = false;
  std::vector<Record*> untrue;
  for (Seat& seat : seats_) {
    const Contender& contender = *seat.record->contender;
    if (seat.revision == contender.revision) continue;
    const bool may_stream = seat.page.kind == Page::Kind::notice || seat.page.is_of_list();
    if (keep_words && may_stream && !seat.page.is_emergency()) {
      has_kept_words_ = has_kept_words_ || seat.page.is_of_list();
      continue;
    }
    Page page = sign_.write(contender);
    page.place = seat.page.place;
    const bool looks_the_same =
        page.markup && seat.page.markup && *page.markup == *seat.page.markup;
    const bool is_paid = looks_the_same || try_pay_for(page, Use::news, now);
    // Its old words may be of an item that has left the list.
    if (!is_paid && page.is_of_list()) untrue.push_back(seat.record);
    if (!is_paid) continue;
    if (looks_the_same && page.kind == Page::Kind::alarm) page.markup = seat.page.markup;
    if (page != seat.page) change_ = Change::pages;
    seat.page = std::move(page);
    seat.revision = contender.revision;
  }
  for (Record* record : untrue) unseat(*record, now);
  if (!untrue.empty()) change_ = Change::pages;
}

/// A shared file may have shrunk, or the values in it grown.
void Rotation::unseat_what_does_not_fit(TimePoint now) {
  if (!sign_.capacity.starts_over) return;
  Room::Pages staying;
  std::vector<Record*> leaving;
  for (const Page& listed : pages_) {
    const auto record = records_.find(key_of(listed.id));
    const Seat* seat = record != records_.end() ? seat_of(&record->second) : nullptr;
    if (seat == nullptr || !seat->record->is_winner) continue;
    if (room_.lack_for(seat->page, staying, now) == Lack::bytes) {
      leaving.push_back(seat->record);
    } else {
      staying.push_back(&seat->page);
    }
  }
  for (Record* record : leaving) unseat(*record, now);
}

void Rotation::seat_those_in_line(TimePoint now) {
  // An alarm that is back gets its own place again before another can take that.
  for (Record* record : line_) {
    if (sign_.capacity.budget != nullptr && record->state == State::waiting &&
        record->arrival != Arrival::really_new && room_.has_own_place(record->contender->page))
      seat(*record, {}, Use::turn, now);
  }
  Lack alarms_lack = Lack::nothing;  // what holds back the first alarm that waits
  for (Record* record : line_) {
    const bool is_alarm = record->contender->page.kind == Page::Kind::alarm;
    const bool must_pass = is_alarm && alarms_lack != Lack::nothing;
    if (must_pass && (alarms_lack != Lack::budget || !is_exempt(*record))) continue;
    if (record->state != State::waiting || is_kept_off(*record)) continue;
    if (sign_.capacity.starts_over && turn_.record != nullptr && !may_interrupt(*record)) continue;
    Seats yielding = yielding_to_line(*record);
    if (must_pass) std::erase_if(yielding, [](const Seat* it) { return it->record->is_winner; });
    const Lack lack = seat(*record, yielding, is_winner_up() ? Use::turn : Use::news, now);
    // Those behind it must not take the room that it is waiting for.
    if (lack == Lack::bytes || (lack == Lack::pages && holds_one_text())) return;
    if (is_alarm && lack != Lack::nothing) alarms_lack = lack;
  }
}

bool Rotation::is_winner_up() const {
  return std::ranges::any_of(seats_, [](const Seat& it) { return it.record->is_winner; });
}

/// While the top priority waits for the budget, the sign must not say that all is well.
bool Rotation::is_kept_off(const Record& record) const {
  const Page& page = record.contender->page;
  if (record.is_winner || page.priority > config::Priority::low || page.kind == Page::Kind::alarm)
    return false;
  const auto is_active = [](const Record* it) {
    return it->is_winner && !it->contender->has_ended;
  };
  return !is_winner_up() && std::ranges::any_of(line_, is_active);
}

/// From the budget. Anybody can make up names for notices, so none of those counts as really new.
bool Rotation::is_exempt(const Record& record) {
  return !record.has_been_up && record.contender->page.kind != Page::Kind::notice;
}

/// Lower priorities, and once the line has come to it, those whose next turn is furthest off.
Rotation::Seats Rotation::yielding_to_line(const Record& record) const {
  const bool is_next = std::ranges::none_of(seats_, [&](const Seat& seat) {
    return seat.record->state == State::served && is_ahead(seat.record, &record);
  });
  Seats yielding;
  for (const Seat& seat : seats_) {
    const bool has_had_its_time =
        seat.record->state == State::served ||
        (seat.has_jumped && sign_.capacity.starts_over && seat.record->state >= State::showing);
    if (seat.page.priority < record.contender->page.priority ||
        (record.is_winner && is_next && has_had_its_time && seat.record != turn_.record))
      yielding.push_back(&seat);
  }
  std::ranges::sort(yielding,
                    [](const Seat* a, const Seat* b) { return is_ahead(b->record, a->record); });
  return yielding;
}

void Rotation::let_newcomer_jump(TimePoint now) {
  if (line_.size() < 2 || !line_[1]->is_winner) return;
  std::vector<Record*> candidates = newcomers(now);
  const bool has_jumped = !candidates.empty() && try_jump(newest_of(candidates), now);
  if (has_jumped) return;
  // One that waits for the budget must not hold back one that is really new.
  const auto dropped = std::erase_if(candidates, [](const Record* it) { return !is_exempt(*it); });
  if (dropped > 0 && !candidates.empty()) try_jump(newest_of(candidates), now);
}

std::vector<Rotation::Record*> Rotation::newcomers(TimePoint now) const {
  std::vector<Record*> candidates;
  for (Record* record : line_) {
    if (!is_news(*record, now) || !may_interrupt(*record)) continue;
    const bool is_alarm = record->contender->page.kind == Page::Kind::alarm;
    // Only a later message or notice cuts a newcomer short.
    if (turn_.kind != Turn::Kind::in_line && (is_alarm || record->since <= turn_.began)) continue;
    const bool may_unseat = !is_alarm || record->arrival != Arrival::chattering;
    if (holds_one_text() || deserves_spotlight(*record) ||
        (record->state == State::waiting && may_unseat))
      candidates.push_back(record);
  }
  return candidates;
}

/// Of alarms that came together, the first in the list. Those that have ended or chatter come last.
Rotation::Record& Rotation::newest_of(const std::vector<Record*>& candidates) {
  const auto rank = [](const Record* it, Duration leeway) {
    return std::tuple(!it->contender->has_ended, it->arrival, it->since + leeway);
  };
  Record* newest = std::ranges::max(candidates, {}, [&](const Record* it) { return rank(it, 0s); });
  Record* next = newest;
  for (Record* record : candidates) {
    const Duration leeway = record->contender->page.kind == Page::Kind::alarm ? 1s : 0s;
    if (rank(record, leeway) >= rank(newest, 0s) && record->contender < next->contender)
      next = record;
  }
  return *next;
}

bool Rotation::try_jump(Record& record, TimePoint now) {
  const bool was_up = record.state != State::waiting;
  if (!was_up) seat(record, yielding_to_newcomer(record), Use::news, now);
  if (record.state == State::waiting) return false;
  const bool has_spotlight = deserves_spotlight(record) && try_pay_for_spotlight(record, now);
  if (was_up && !has_spotlight && !holds_one_text()) return false;
  if (!was_up) seats_.back().has_jumped = true;
  break_off_turn(now);
  turn_ = {&record, has_spotlight ? Turn::Kind::spotlight : Turn::Kind::jump, now};
  change_ = Change::pages;
  return true;
}

/// Any page that is not as new as it is. Newcomers get no more than half of the seats, so that the
/// line keeps the rest.
Rotation::Seats Rotation::yielding_to_newcomer(const Record& record) const {
  const Page& page = record.contender->page;
  Seats yielding;
  int newcomers_lead = 0;
  const auto is_newcomer = [](const Seat& it) {
    return it.has_jumped && it.record->state != State::served;
  };
  for (const Seat& seat : seats_) {
    if (seat.page.kind == page.kind) newcomers_lead += is_newcomer(seat) ? 1 : -1;
    if (!seat.record->is_winner || seat.has_ended || seat.record->state == State::served ||
        seat.record->since < record.since)
      yielding.push_back(&seat);
  }
  const auto rank = [&](const Seat* it) {
    const bool is_over_share = is_newcomer(*it) && newcomers_lead >= 0;
    return std::tuple(it->page.priority, !is_over_share, it->record->state != State::served,
                      is_newcomer(*it), is_newcomer(*it) ? it->record->since : long_ago);
  };
  std::ranges::sort(yielding, [&](const Seat* a, const Seat* b) {
    return rank(a) != rank(b) ? rank(a) < rank(b) : is_ahead(b->record, a->record);
  });
  return yielding;
}

/// Of two alarms, the new one is next anyway.
bool Rotation::deserves_spotlight(const Record& record) const {
  return record.contender->page.kind == Page::Kind::alarm && winning_alarms_ > 2 &&
         record.arrival != Arrival::chattering;
}

/// The others come back with the values that they have by then.
bool Rotation::try_pay_for_spotlight(const Record& record, TimePoint now) {
  const std::size_t reloads = std::ranges::count_if(seats_, [&](const Seat& seat) {
    return seat.record != &record && seat.page.kind == Page::Kind::alarm && seat.page.markup &&
           !text::variables_in(*seat.page.markup).empty();
  });
  return sign_.capacity.budget == nullptr || sign_.capacity.budget->try_spend_spare(reloads, now);
}

/// Unseats as few of `yielding` as it takes, the first ones first, or changes nothing.
Lack Rotation::seat(Record& record, const Seats& yielding, Use use, TimePoint now) {
  assert(record.state == State::waiting);
  Room::Pages staying;
  for (const Seat& seat : seats_) staying.push_back(&seat.page);
  std::vector<Record*> leaving;
  const auto make_room = [&](const Page& page) {
    for (;;) {
      const Lack lack = room_.lack_for(page, staying, now);
      const auto next = std::ranges::find_if(yielding, [&](const Seat* it) {
        return lack != Lack::nothing && !contains(leaving, it->record) &&
               room_.relieves(lack, page, it->page);
      });
      if (next == yielding.end()) return lack;
      leaving.push_back((*next)->record);
      std::erase(staying, &(*next)->page);
    }
  };
  // An alarm's words are made only once it has a place.
  if (const Lack lack = make_room(record.contender->page); lack != Lack::nothing) return lack;
  Page page = sign_.write(*record.contender);
  if (const Lack lack = make_room(page); lack != Lack::nothing) return lack;
  page.place = room_.place_for(page, staying, now);

  const auto wins = [](const Record* it) { return it->is_winner; };
  const bool is_swap = use == Use::turn && std::ranges::any_of(leaving, wins);
  const bool must_pay = is_swap || !is_exempt(record);
  record.lacks_budget = must_pay && !try_pay_for(page, use, now);
  if (record.lacks_budget) return Lack::budget;
  if (!must_pay && must_load(page)) sign_.capacity.budget->count(now);
  for (Record* other : leaving) unseat(*other, now);
  room_.take(page);
  seats_.push_back({.record = &record,
                    .page = std::move(page),
                    .revision = record.contender->revision,
                    .has_ended = record.contender->has_ended});
  record.state = State::coming;
  record.has_been_up = true;
  return Lack::nothing;
}

bool Rotation::try_pay_for(const Page& page, Use use, TimePoint now) {
  WearBudget* budget = sign_.capacity.budget;
  if (!must_load(page) || budget->try_spend(use, now) || page.is_emergency()) return true;
  due_ = std::min(due_, budget->allowed_at(use));
  return false;
}

void Rotation::unseat(Record& record, TimePoint now) {
  const bool will_be_back = record.contender == nullptr && record.arrival == Arrival::chattering;
  room_.leave(seat_of(&record)->page, now, will_be_back ? calm : Duration(0));
  if (turn_.record == &record) break_off_turn(now);
  std::erase_if(seats_, [&](const Seat& seat) { return seat.record == &record; });
  record.state = State::waiting;
}

const Rotation::Seat* Rotation::seat_of(const Record* record) const {
  const auto found =
      std::ranges::find_if(seats_, [&](const Seat& seat) { return seat.record == record; });
  return found == seats_.end() ? nullptr : &*found;
}

}  // namespace signgate::device
