#include "device/alarm_rotation.hpp"

#include "device/alarm_page.hpp"
#include "text/render.hpp"

namespace signgate::device {
namespace {

constexpr Duration news = logic::AlarmList::linger_time;

}  // namespace

AlarmRotation::AlarmRotation(const config::Device& config, std::uint64_t& count)
    : config_(config),
      count_(count),
      newcomers_(5, std::max<Duration>(2 * config.rotate_every, 6s)) {}

void AlarmRotation::set_sign(const Capacity& capacity, PanelOf panel_of) {
  capacity_ = capacity;
  panel_of_ = std::move(panel_of);
}

void AlarmRotation::bind(const logic::AlarmList& alarms, std::vector<logic::Condition*> conditions,
                         TimePoint now) {
  if (!config_.alarm_messages.empty()) alarms_ = &alarms;
  conditions_ = std::move(conditions);
  began_ = began_.value_or(now);
  revision_ = 0;
}

void AlarmRotation::see(const Words& face, TimePoint now) {
  if (std::exchange(face_, face) != face && !pages_.empty()) due_ = std::min(due_, now);
}

TimePoint AlarmRotation::due() const {
  return alarms_ == nullptr
             ? never
             : std::max(rests_until_, revision_ != alarms_->revision() ? long_ago : due_);
}

bool AlarmRotation::update(TimePoint now) {
  if (now < due()) return false;
  revision_ = alarms_->revision();
  // Each sign looks at all alarms, so with thousands it does so less often and the cost stays
  // level.
  rests_until_ = now + std::ssize(alarms_->all()) / 100 * 5ms;
  due_ = never;
  count_turns(now);
  std::vector<const config::AlarmMessage*> messages;
  for (std::size_t index = 0; index < conditions_.size(); ++index) {
    if (conditions_[index] == nullptr || conditions_[index]->truth() == true)
      messages.push_back(&config_.alarm_messages[index]);
  }
  AlarmListing listing(messages, *alarms_, [&](const auto& alarm, const auto& message) {
    return alarm.cleared_at < alarm.announced_at + news && is_unseen(alarm, message);
  });
  follow(listing);
  choose_newcomer(listing, now);
  fill_places(listing, now);
  std::map<std::string, std::string> values;
  for (Place& place : places_) {
    if (!place.is_taken) continue;
    write_page(place, listing.priority);
    due_ = std::min(due_, add_values(*place.entry, now, values));
  }
  line_up(now);
  count_turns(now);
  const Words doubts = unverified();
  const bool changed = std::exchange(unverified_, doubts) != doubts || values != values_ ||
                       listing.active != active_;
  values_ = std::move(values);
  active_ = std::move(listing.active);
  return changed;
}

bool AlarmRotation::is_unseen(const logic::Alarm& alarm,
                              const config::AlarmMessage& message) const {
  if (alarm.announced_at < began_) return false;
  const auto record = records_.find(page_id_of(alarm, message));
  return record == records_.end() || alarm.announced_at > record->second.seen_at;
}

bool AlarmRotation::is_new(const Entry& entry, TimePoint now) const {
  return now < entry.alarm->announced_at + news && is_unseen(*entry.alarm, *entry.message);
}

std::uint64_t AlarmRotation::last_turn_of(const Entry& entry) const {
  const auto record = records_.find(page_id_of(*entry.alarm, *entry.message));
  return record == records_.end() ? 0 : record->second.last_turn;
}

AlarmRotation::Place* AlarmRotation::place_of(const std::string& id) {
  const auto found = std::find_if(places_.begin(), places_.end(), [&](const Place& place) {
    return place.is_taken && place.page.id == id;
  });
  return found == places_.end() ? nullptr : &*found;
}

/// Finds each place's entry in the new listing, and frees those that have none.
void AlarmRotation::follow(const AlarmListing& listing) {
  std::erase_if(records_, [&](const auto& record) {
    return alarms_->find(record.second.alarm_id) == nullptr;
  });
  for (Place& place : places_) place.entry = nullptr;
  for (auto& [id, record] : records_) {
    const Entry* entry = listing.find(*alarms_->find(record.alarm_id), *record.message);
    record.is_winner = entry != nullptr;
    if (Place* place = place_of(id)) place->entry = entry;
  }
  for (Place& place : places_) {
    if (place.is_taken && place.entry == nullptr) leave(place);
  }
}

void AlarmRotation::choose_newcomer(const AlarmListing& listing, TimePoint now) {
  if (const Place* place = place_of(newcomer_); place != nullptr && is_new(*place->entry, now)) {
    due_ = std::min(due_, place->entry->alarm->announced_at + news);
    return;
  }
  starts_over_ = !std::exchange(newcomer_, {}).empty();
  // Of those that came with the newest, the first in the list. Those that have ended come last.
  std::pair newest(false, long_ago);
  for (const Entry& entry : listing.winners) {
    if (is_new(entry, now))
      newest = std::max(newest, {entry.alarm->is_active(), entry.alarm->announced_at});
  }
  const auto next =
      std::find_if(listing.winners.begin(), listing.winners.end(), [&](const Entry& entry) {
        return std::pair(entry.alarm->is_active(), entry.alarm->announced_at + 1s) >= newest &&
               is_new(entry, now);
      });
  if (next == listing.winners.end()) return;
  const std::string id = page_id_of(*next->alarm, *next->message);
  if (place_of(id) == nullptr) take_place(*next);
  if (listing.winners.size() <= 2) return;  // it is next anyway
  if (!newcomers_.try_take(now)) {
    due_ = std::min(due_, newcomers_.allowed_at());
    return;
  }
  newcomer_ = id;
  starts_over_ = true;
  due_ = std::min(due_, next->alarm->announced_at + news);
}

void AlarmRotation::fill_places(const AlarmListing& listing, TimePoint now) {
  std::vector<bool> is_up(listing.winners.size());
  std::vector<Place*> taken;
  for (Place& place : places_) {
    if (place.is_taken) is_up[taken.emplace_back(&place)->entry - listing.winners.data()] = true;
  }
  const bool round_is_over = newcomer_.empty() && !taken.empty() &&
                             std::all_of(taken.begin(), taken.end(),
                                         [](const Place* place) { return place->has_had_turn; });
  std::size_t room = capacity_.alarms - taken.size();
  if (taken.size() == listing.winners.size() || (room == 0 && !round_is_over)) return;

  std::vector<std::pair<std::uint64_t, const Entry*>> waiting;
  for (std::size_t index = 0; index < is_up.size(); ++index) {
    if (!is_up[index])
      waiting.emplace_back(last_turn_of(listing.winners[index]), &listing.winners[index]);
  }
  std::sort(waiting.begin(), waiting.end());
  std::sort(taken.begin(), taken.end(), [&](const Place* a, const Place* b) {
    return last_turn_of(*a->entry) < last_turn_of(*b->entry);
  });
  for (std::size_t next = 0; round_is_over && next < taken.size() && room < waiting.size();
       ++next, ++room) {
    if (capacity_.alarm_turns && !capacity_.alarm_turns->try_take(now)) {
      due_ = std::min(due_, capacity_.alarm_turns->allowed_at());
      break;
    }
    leave(*taken[next]);
    for (Place* other : taken) other->has_had_turn = false;
  }
  for (std::size_t next = 0; next < std::min(room, waiting.size()); ++next)
    take_place(*waiting[next].second);
}

/// Its old place if that is free, or else the one that has been free longest. Where none is, the
/// page that had the last turn makes way.
void AlarmRotation::take_place(const Entry& entry) {
  const std::string id = page_id_of(*entry.alarm, *entry.message);
  places_.resize(capacity_.alarms);
  const auto cost = [&](const Place& place) {
    return std::tuple(place.is_taken, place.page.id != id,
                      place.is_taken ? turns_ - last_turn_of(*place.entry) : place.freed);
  };
  Place& place =
      *std::min_element(places_.begin(), places_.end(),
                        [&](const Place& a, const Place& b) { return cost(a) < cost(b); });
  place = {.page = {.id = id,
                    .kind = Page::Kind::alarm,
                    .place = static_cast<std::size_t>(&place - places_.data())},
           .entry = &entry,
           .is_taken = true};
  starts_over_ = true;
  records_.try_emplace(id, Record{entry.alarm->facts.id, entry.message}).first->second.is_winner =
      true;
}

void AlarmRotation::leave(Place& place) {
  place = {.page = {.id = place.page.id}, .freed = ++count_};
}

void AlarmRotation::write_page(Place& place, config::Priority priority) {
  const logic::Alarm& alarm = *place.entry->alarm;
  const config::AlarmMessage& message = *place.entry->message;
  place.page.priority = priority;
  if (std::exchange(place.words_revision, alarm.revision) == alarm.revision) return;
  const text::Panel panel = panel_of_();
  const text::Markup& source = text_for(alarm, message);
  const bool is_in_sign = capacity_.has_slots && message.uses_slots && alarm.facts.slot &&
                          !(alarm.was_acknowledged() && message.acknowledged_markup);
  place.page.slot = is_in_sign ? alarm.facts.slot : std::nullopt;
  place.turn = place.hold =
      source.hold ? std::max<Duration>(*source.hold, 500ms) : config_.rotate_every;
  if (is_in_sign) return place.page.markup.reset();
  text::Markup words = words_of(alarm, message, panel);
  place.turn = std::max(
      place.hold, text::scroll_time_of(
                      text::with_values(words, [](const std::string&) { return "0"; }), panel));
  if (!place.page.markup || *place.page.markup != words)
    place.page.markup = std::make_shared<const text::Markup>(std::move(words));
}

/// A sign that holds one text turns to the page with the latest `since`, so the first gets that.
void AlarmRotation::line_up(TimePoint now) {
  std::vector<Place*> up;
  for (Place& place : places_) {
    if (place.is_taken && (newcomer_.empty() || place.page.id == newcomer_)) up.push_back(&place);
  }
  std::sort(up.begin(), up.end(),
            [](const Place* a, const Place* b) { return a->entry < b->entry; });
  const bool starts_over = std::exchange(starts_over_, false) && !up.empty();
  if (starts_over) {
    const auto rank = [&](const Place* place) {
      return std::tuple(!is_new(*place->entry, now), !place->entry->alarm->is_active(),
                        last_turn_of(*place->entry));
    };
    first_ = (*std::min_element(up.begin(), up.end(), [&](const Place* a, const Place* b) {
               return rank(a) < rank(b);
             }))->page.id;
  }
  std::rotate(up.begin(),
              std::find_if(up.begin(), up.end(),
                           [&](const Place* place) { return place->page.id == first_; }),
              up.end());
  for (auto place = up.rbegin(); starts_over && place != up.rend(); ++place)
    (*place)->page.since = ++count_;
  pages_.clear();
  for (const Place* place : up) pages_.push_back(place->page);
}

/// How long a page must be on the face to count as seen. Alone: a little less than its turn, so
/// that it counts before the sign moves on. Among others: a whole round.
Duration AlarmRotation::time_to_be_seen(const Place& place) const {
  return face_.size() == 1 ? place.turn - place.hold / 3 : place.turn * std::ssize(face_);
}

/// Nothing tells which of its pages a sign has up, so each is given a turn, one after the other.
void AlarmRotation::count_turns(TimePoint now) {
  std::vector<Place*> visible;
  for (Place& place : places_) {
    const bool is_visible = place.is_taken && contains(face_, place.page.id) &&
                            (newcomer_.empty() || place.page.id == newcomer_);
    place.visible_since = is_visible ? std::min(place.visible_since, now) : never;
    if (is_visible) visible.push_back(&place);
  }
  const auto take_turn = [&](Place& place) {
    records_.at(place.page.id).last_turn = ++turns_;
    place.has_had_turn = true;
  };
  for (Place* place : visible) {
    Record& record = records_.at(place->page.id);
    const TimePoint seen_at = place->visible_since + time_to_be_seen(*place);
    if (now >= seen_at) {
      record.seen_at = now;
    } else {
      due_ = std::min(due_, seen_at);
    }
  }
  Place* current = place_of(in_turn_);
  const bool goes_on = contains(visible, current);
  if (goes_on && now >= turn_ends_) take_turn(*current);
  if (!goes_on || now >= turn_ends_) {
    in_turn_.clear();
    turn_ends_ = never;
    if (visible.empty() ||
        (active_.size() <= 1 && pages_.size() <= 1 && visible.front()->has_had_turn))
      return;
    current =
        *std::min_element(visible.begin(), visible.end(), [&](const Place* a, const Place* b) {
          return std::pair(records_.at(a->page.id).last_turn, b->page.since) <
                 std::pair(records_.at(b->page.id).last_turn, a->page.since);
        });
    in_turn_ = current->page.id;
    turn_ends_ = now + time_to_be_seen(*current) / std::ssize(visible);
  }
  due_ = std::min(due_, turn_ends_);
}

Words AlarmRotation::unverified() const {
  Words names;
  for (std::size_t index = 0; index < conditions_.size(); ++index) {
    const Words& tables = config_.alarm_messages[index].tables;
    const bool verified = std::all_of(tables.begin(), tables.end(), [&](const std::string& table) {
      return alarms_->is_verified(table);
    });
    if (!verified || (conditions_[index] != nullptr && !conditions_[index]->is_verified()))
      names.push_back(config_.alarm_messages[index].name);
  }
  return names;
}

bool AlarmRotation::takes_turns(const std::string& id) const {
  const auto record = records_.find(id);
  return record != records_.end() && record->second.is_winner;
}

}  // namespace signgate::device
