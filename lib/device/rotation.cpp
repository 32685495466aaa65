#include "device/rotation.hpp"

#include <algorithm>
#include <cassert>

#include "logic/alarm_list.hpp"

namespace signgate::device {
namespace {

constexpr Duration news_time = logic::AlarmList::linger_time;
constexpr Duration glimpse = 500ms;
// In turns. What chatters stops early, so that what is new still finds credit.
constexpr int most_debt = 5;
constexpr int most_debt_for_chatter = 2;

}  // namespace

bool Rotation::watches_face() const {
  if (!is_in_reach_) return true;
  // Values may grow until a page drops out of a shared file.
  if (sign_.capacity.starts_over && seats_.size() > 1) return true;
  return std::ranges::any_of(seats_, [&](const Seat& seat) {
    return seat.record->is_winner && seat.shown_at == never && !steps_aside(seat);
  });
}

void Rotation::see(const std::optional<Words>& face, TimePoint now) {
  is_in_reach_ = face.has_value();
  // While a page is being painted again, its turn goes on.
  if (face && face->empty()) return;
  advance(now);
  const std::size_t size = face ? face->size() : 0;
  if (size != face_size_) due_ = std::min(due_, now);
  face_size_ = size;
  if (!face && turn_.kind == Turn::Kind::in_line) turn_ = {};
  for (Seat& seat : seats_) {
    if (!face) seat.shown_at = never;
    if (!face || seat.shown_at != never || !seat.record->is_winner || steps_aside(seat) ||
        !contains(*face, seat.page.id))
      continue;
    seat.shown_at = now;
    due_ = std::min(due_, now);
    if (seat.record->state != State::coming) continue;
    seat.record->state = State::showing;
    seat.shown_in_turn = turns_;
  }
}

void Rotation::advance(TimePoint now) {
  for (const Seat& seat : seats_) {
    if (now >= counts_as_seen_at(seat)) seat.record->seen_at = now;
  }
  if (now >= turn_ends()) finish_turn(now);
}

/// Among other pages that takes a whole round. Alone a glimpse will do, unless it has ended
/// already, and so has no other chance.
TimePoint Rotation::counts_as_seen_at(const Seat& seat) const {
  if (seat.shown_at == never) return never;
  if (!seat.has_ended && seat.record->seen_at > seat.record->since) return long_ago;
  const Length turn = sign_.turn_of(seat.page);
  if (face_size_ > 1) return seat.shown_at + turn.whole * static_cast<int>(face_size_);
  return seat.shown_at + turn.whole - (seat.has_ended ? turn.hold / 3 : turn.hold - glimpse);
}

TimePoint Rotation::turn_ends() const {
  const Seat* seat = seat_of(turn_.record);
  if (seat == nullptr) return never;
  if (seat->shown_at == never) return turn_.began + news_time;
  const Length turn = sign_.turn_of(seat->page);
  const Duration length = turn.whole - (turn_.kind == Turn::Kind::spotlight ? turn.hold / 3 : 0s);
  return std::max(turn_.began, seat->shown_at) + length;
}

void Rotation::finish_turn(TimePoint now) {
  Record& record = *turn_.record;
  const Seat& seat = *seat_of(&record);
  due_ = std::min(due_, now);
  if (seat.shown_at == never) return break_off_turn(now);
  if (turn_.kind == Turn::Kind::in_line) {
    debt_ = std::max(debt_ - usual_turn_, Duration(0));
    round_ = std::max(round_, record.round);
    go_to_back(record);
    record.state = std::max(record.state, State::had_turn);
    ++turns_;
    turn_ = {};
  } else {
    if (turn_.kind == Turn::Kind::spotlight || holds_one_text()) record.seen_at = now;
    if (holds_one_text()) record.state = State::served;
    break_off_turn(now);
  }
  last_ = seat.page.id;
  const auto wins = [](const Seat& it) { return it.record->is_winner; };
  const std::size_t round = std::ranges::count_if(seats_, wins);
  for (Seat& it : seats_) {
    if (it.record->state == State::had_turn && turns_ >= it.shown_in_turn + round)
      it.record->state = State::served;
  }
}

/// The time since it began has brought the line no further.
void Rotation::break_off_turn(TimePoint now) {
  if (turn_.record != nullptr)
    debt_ = std::min(debt_ + (now - turn_.began), (most_debt + 1) * usual_turn_);
  turn_ = {};
}

void Rotation::go_to_back(Record& record) const {
  record.round = std::min(std::max(record.round, round_) + 1, round_ + 2);
}

Rotation::Change Rotation::choose(const std::vector<Contender>& contenders, bool keep_words,
                                  TimePoint now) {
  began_ = began_.value_or(now);
  due_ = never;
  change_ = Change::none;
  follow(contenders, now);
  renew_words(keep_words, now);
  unseat_what_does_not_fit(now);
  seat_those_in_line(now);
  let_newcomer_jump(now);
  for (Record* record : line_) {
    if (record->state != State::waiting && is_kept_off(*record)) unseat(*record, now);
  }
  line_up(now);
  begin_turn(now);
  due_ = std::min(due_, turn_ends());
  for (const Seat& seat : seats_) {
    if (seat.has_ended) due_ = std::min(due_, std::max(counts_as_seen_at(seat), now + 1ms));
  }
  for (Record* record : line_) record->contender = nullptr;
  line_ = std::vector<Record*>();
  assert(pages_.size() <= sign_.capacity.pages);
  return change_;
}

void Rotation::follow(const std::vector<Contender>& contenders, TimePoint now) {
  winning_alarms_ = 0;
  for (const Contender& contender : contenders) {
    Record& record = records_[key_of(contender.page.id)];
    assert(record.contender == nullptr);
    record.contender = &contender;
    record.is_winner = contender.page.priority == contenders.front().page.priority;
    if (record.is_winner && contender.page.kind == Page::Kind::alarm) ++winning_alarms_;
    arrive(record, contender, now);
    line_.push_back(&record);
  }
  for (auto& [key, record] : records_) {
    if (record.contender != nullptr || record.state == State::absent) continue;
    if (record.state == State::coming || record.state == State::showing) go_to_back(record);
    if (record.state != State::waiting) unseat(record, now);
    record.state = State::absent;
    record.is_winner = false;
    record.since = now;
    change_ = Change::pages;
  }
  forget_old_records(now);

  for (Seat& seat : seats_) {
    seat.has_ended = seat.record->contender->has_ended;
    seat.page.priority = seat.record->contender->page.priority;
    if (seat.record->is_winner) continue;
    if (seat.record == turn_.record) turn_ = {};
    seat.record->state = State::coming;
    seat.shown_at = never;
  }
  std::ranges::sort(line_, is_ahead);
  // No page has two turns in a row while another waits.
  if (turn_.record == nullptr && line_.size() > 1 && line_[1]->is_winner &&
      line_[0]->contender->page.id == last_) {
    go_to_back(*line_[0]);
    std::ranges::sort(line_, is_ahead);
  }
}

void Rotation::arrive(Record& record, const Contender& contender, TimePoint now) {
  const bool is_back = record.state == State::absent;
  const auto edition =
      static_cast<std::uint32_t>(contender.came_on ? contender.page.edition : contender.revision);
  const bool has_new_words = edition != record.edition && !contender.came_on;
  // An alarm that ends unseen and comes again is never absent.
  const bool is_raised_again =
      edition != record.edition && contender.came_on > record.since && record.has_been_up;
  record.edition = edition;
  if (is_back) {
    record.has_been_up = record.has_been_up && now < record.since + memory;
    record.arrival = !record.has_been_up         ? Arrival::really_new
                     : now < record.since + calm ? Arrival::chattering
                                                 : Arrival::returning;
    const bool keeps_its_round = record.arrival == Arrival::chattering;
    record.round = keeps_its_round ? std::max(record.round, round_) : round_ + 1;
    record.state = State::waiting;
  } else if (is_raised_again) {
    record.arrival = Arrival::chattering;
  }
  if (contender.came_on) record.since = *contender.came_on;
  if (!is_back && !has_new_words) return;
  change_ = Change::pages;
  if (contender.came_on) return;
  // What is there from the start is no news.
  record.since = now == began_ ? long_ago : now;
  record.seen_at = long_ago;
}

void Rotation::forget_old_records(TimePoint now) {
  constexpr std::size_t most_absent = 2000;
  std::vector<TimePoint> times;
  for (const auto& [key, record] : records_) {
    if (record.state == State::absent && record.has_been_up) times.push_back(record.since);
  }
  TimePoint too_old = now - memory;
  if (times.size() > most_absent) {
    std::nth_element(times.begin(), times.end() - most_absent, times.end());
    too_old = std::max(too_old, *(times.end() - most_absent));
  }
  std::erase_if(records_, [&](const auto& entry) {
    const Record& record = entry.second;
    return record.state == State::absent && (!record.has_been_up || record.since <= too_old);
  });
}

/// The line rests, and costs nothing, once all its pages are up and have been served.
void Rotation::begin_turn(TimePoint now) {
  const auto is_owed = [](const Record* it) { return it->is_winner && it->state != State::served; };
  const bool rests = std::ranges::none_of(line_, is_owed);
  if (rests) debt_ = {};
  if (rests || turn_.record != nullptr) return;
  const auto first = std::ranges::find_if(line_, [&](const Record* record) {
    return record->state >= State::showing && seat_of(record)->shown_at != never;
  });
  if (first != line_.end()) turn_ = {*first, Turn::Kind::in_line, now};
}

void Rotation::line_up(TimePoint now) {
  std::ranges::sort(seats_, [](const Seat& a, const Seat& b) {
    return a.record->contender < b.record->contender;
  });
  std::vector<Seat*> up;
  for (Seat& seat : seats_) {
    if (steps_aside(seat)) {
      seat.shown_at = never;
    } else {
      up.push_back(&seat);
    }
  }
  const auto is_listed = [&](const Seat* seat) {
    return std::ranges::any_of(pages_, [&](const Page& page) { return page.id == seat->page.id; });
  };

  // A sign is given its alarms, or all pages if it starts over, from the one that is to show next.
  const auto is_reordered = [&](const Seat* seat) {
    return seat->record->is_winner &&
           (sign_.capacity.starts_over || seat->page.kind == Page::Kind::alarm);
  };
  const auto begin = std::ranges::find_if(up, is_reordered);
  const auto end = std::find_if_not(begin, up.end(), is_reordered);
  const bool has_lost_one = sign_.capacity.starts_over && up.size() < pages_.size();
  if (begin != end && (has_lost_one || !std::all_of(begin, end, is_listed))) {
    const auto is_next = [&](const Seat* a, const Seat* b) {
      const auto rank = [&](const Seat* it) {
        const bool is_first = it->record->arrival != Arrival::chattering &&
                              is_news(*it->record, now) && (it->page.is_posted() || it->has_jumped);
        return std::pair(!is_first, it->has_ended);
      };
      return rank(a) != rank(b) ? rank(a) < rank(b) : is_ahead(a->record, b->record);
    };
    first_ = (*std::min_element(begin, end, is_next))->page.id;
    if (sign_.capacity.starts_over && turn_.kind == Turn::Kind::in_line) break_off_turn(now);
  }
  std::rotate(begin,
              std::find_if(begin, end, [&](const Seat* it) { return it->page.id == first_; }), end);

  std::vector<Page> pages;
  pages.reserve(up.size());
  for (const Seat* seat : up) pages.push_back(seat->page);
  if (!holds_one_text()) change_ = pages == pages_ ? Change::none : Change::pages;
  if (pages != pages_) change_ = std::max(change_, Change::next_turn);
  pages_ = std::move(pages);
}

bool Rotation::is_news(const Record& record, TimePoint now) const {
  return record.is_winner && now < record.since + news_time && record.seen_at < record.since;
}

bool Rotation::may_interrupt(const Record& record) const {
  const int most = record.arrival == Arrival::chattering ? most_debt_for_chatter : most_debt;
  return debt_ < most * usual_turn_;
}

bool Rotation::steps_aside(const Seat& seat) const {
  return turn_.kind == Turn::Kind::spotlight && seat.record != turn_.record &&
         seat.page.kind == Page::Kind::alarm;
}

bool Rotation::is_ahead(const Record* a, const Record* b) {
  return std::tuple(b->contender->page.priority, a->round, a->contender) <
         std::tuple(a->contender->page.priority, b->round, b->contender);
}

bool Rotation::has_seat(const std::string& id) const {
  return value_at(records_, key_of(id)).state >= State::coming;
}

bool Rotation::takes_turns(const std::string& id) const {
  return value_at(records_, key_of(id)).is_winner;
}

bool Rotation::waits_for_budget(const std::string& id) const {
  return value_at(records_, key_of(id)).lacks_budget;
}

bool Rotation::was_seen_since(const std::string& id, TimePoint time) const {
  return time < began_ || value_at(records_, key_of(id)).seen_at >= time;
}

}  // namespace signgate::device
