#include "device/playlist.hpp"

#include "device/alarm_messages.hpp"
#include "device/driver.hpp"
#include "text/render.hpp"

namespace signgate::device {

using When = config::Condition::Kind;

void Playlist::set_sign(Driver& driver) {
  const Capacity capacity = driver.capacity();
  driver_ = &driver;
  has_slots_ = capacity.has_slots;
  lineup_.has_one_color_ = capacity.has_one_color;
  const auto write = [this](const Rotation::Contender& contender) {
    if (contender.page.kind != Page::Kind::alarm) return contender.page;
    // What a page takes of the sign depends on them.
    add_values(listing_.winners[contender.entry], updated_at_, lineup_.alarm_values_);
    return alarm_page(contender, listing_);
  };
  rotation_.emplace(Rotation::Sign{capacity, write, [this](const Page& it) { return turn_of(it); }},
                    config_.rotate_every);
}

std::vector<RefusedNotice> Playlist::bind(const logic::Logic& logic, const logic::Scope& scope) {
  lineup_.logic_ = &logic;
  lineup_.variables_ = scope.variables;
  borrowed_.clear();
  for (logic::Variable* variable : scope.variables) variable->add_observer(observer_);
  for (std::size_t index = 0; index < messages_.size(); ++index) {
    logic::Condition* condition = scope.conditions.at(index);
    messages_[index].condition = condition;
    if (condition != nullptr) condition->add_observer(observer_);
  }
  for (logic::Condition* condition : scope.alarm_conditions) {
    if (condition != nullptr) condition->add_observer(observer_);
  }
  for (logic::ItemList* list : scope.lists) {
    if (list != nullptr) list->add_observer(observer_);
  }
  alarms_.bind(logic.alarms(), scope.alarm_conditions, scope.lists);
  note_value_change();
  outdated_ = true;
  return notices_.bind(logic);
}

void Playlist::clock_was_set(const ClockSetting& setting) {
  notices_.clock_was_set(setting);
  outdated_ = true;
}

void Playlist::set_broker_lost(bool lost) {
  if (lost != broker_lost_) outdated_ = true;
  broker_lost_ = lost;
}

bool Playlist::set_raised(std::size_t message, bool raised) {
  if (is_raised(message) == raised) return false;
  messages_[message].raised = raised;
  outdated_ = true;
  return true;
}

Result<> Playlist::post(Notice notice) {
  return notices_.post(std::move(notice)).map([&] { outdated_ = true; });
}

void Playlist::take_down(std::string_view id) {
  if (notices_.take_down(id)) {
    outdated_ = true;
  } else if (const auto message = index_named(config_.messages, id);
             message && config_.messages[*message].when.kind == When::manual) {
    set_raised(*message, false);
  }
}

Rotation::Change Playlist::update(TimePoint now, bool keep_words) {
  if (now < due() && (keep_words || !has_kept_words_)) return Rotation::Change::none;
  outdated_ = false;
  updated_at_ = now;
  notices_.update(now);
  for (Message& message : messages_) {
    if (message.condition != nullptr && message.condition->truth()) message.raised = false;
  }
  rotation_->advance(now);
  // An alarm that ends before it has been seen is still shown once.
  listing_ = alarms_.list([&](const logic::Alarm& alarm, const config::AlarmMessage& message) {
    return alarm.cleared_at < alarm.announced_at + logic::AlarmList::linger_time &&
           !rotation_->was_seen_since(page_id_of({&message, &alarm}), alarm.announced_at);
  });
  const Contenders contenders = contenders_with(listing_);
  const auto values_before = lineup_.alarm_values_;
  Rotation::Change change = rotation_->choose(contenders, keep_words, now);
  lineup_.pages_ = rotation_->pages();
  note_alarm_values(contenders, now);
  note_due(contenders);
  const bool listing_changed = alarms_.note_listed(listing_, now);
  if (listing_changed || lineup_.alarm_values_ != values_before) observer_.value_changed();
  listing_ = {};

  const bool is_routine = std::ranges::none_of(contenders, [](const auto& it) {
    return (it.page.is_posted() && !it.page.is_of_list()) ||
           it.page.priority > config::Priority::low;
  });
  if (is_routine != lineup_.is_routine_) change = Rotation::Change::pages;
  lineup_.is_routine_ = is_routine;
  if (change == Rotation::Change::pages) ++lineup_.revision_;
  has_kept_words_ = keep_words && (is_held_back() || rotation_->has_kept_words());
  watch_borrowed_variables();
  return change;
}

Playlist::Contenders Playlist::contenders_with(const AlarmListing& listing) const {
  Contenders contenders;
  for (std::size_t index = 0; index < messages_.size(); ++index) {
    if (!is_active(index)) continue;
    const config::Message& entry = config_.messages[index];
    // The entry outlives the page, so the pointer owns nothing.
    contenders.push_back(
        {{.id = entry.name,
          .markup = {std::shared_ptr<void>(), entry.markup ? &*entry.markup : nullptr},
          .priority = entry.priority,
          .place = index}});
  }
  for (const auto& [id, notice] : notices_.entries()) {
    if (notice.is_in_time) contenders.push_back({notice.page, notice.page.edition});
  }
  for (std::size_t entry = 0; entry < listing.winners.size(); ++entry) {
    const AlarmListing::Entry& listed = listing.winners[entry];
    const logic::Alarm* alarm = listed.alarm;
    // A list keeps its order, so nothing in it is news that jumps the line.
    contenders.push_back({.page = {.id = page_id_of(listed),
                                   .priority = listing.priority,
                                   .kind = Page::Kind::alarm,
                                   .edition = alarm != nullptr ? alarm->number : 0},
                          .revision = revision_of(listed),
                          .came_on = alarm != nullptr ? alarm->announced_at : long_ago,
                          .has_ended = alarm != nullptr && !alarm->is_active(),
                          .entry = entry});
  }
  std::ranges::stable_sort(
      contenders, [](const auto& a, const auto& b) { return a.page.priority > b.page.priority; });
  return contenders;
}

Page Playlist::alarm_page(const Rotation::Contender& contender, const AlarmListing& listing) const {
  const AlarmListing::Entry& entry = listing.winners[contender.entry];
  Page page = contender.page;
  if (has_slots_) page.slot = slot_of(entry);
  if (!page.slot)
    page.markup = std::make_shared<const text::Markup>(
        words_of(entry, driver_->panel().value(),
                 [this](const std::string& name) { return lineup_.knows(name); }));
  return page;
}

Rotation::Length Playlist::turn_of(const Page& page) const {
  if (!page.markup) return {config_.rotate_every, config_.rotate_every};
  const Duration hold =
      page.markup->hold ? std::max<Duration>(*page.markup->hold, 500ms) : config_.rotate_every;
  const text::Markup drawn = driver_->as_drawn(lineup_.resolve(*page.markup));
  return {hold, std::max(hold, text::scroll_time_of(drawn, driver_->panel().value()))};
}

void Playlist::note_alarm_values(const Contenders& contenders, TimePoint now) {
  lineup_.alarm_values_.clear();
  alarm_values_due_ = never;
  for (const Rotation::Contender& it : contenders) {
    if (it.page.kind != Page::Kind::alarm || !rotation_->has_seat(it.page.id)) continue;
    const TimePoint due = add_values(listing_.winners[it.entry], now, lineup_.alarm_values_);
    alarm_values_due_ = std::min(alarm_values_due_, due);
  }
}

void Playlist::note_due(const Contenders& contenders) {
  std::vector<const Page*> pages;
  for (const Rotation::Contender& it : contenders) {
    const bool is_listed =
        it.page.kind == Page::Kind::alarm && !it.page.is_emergency() && !it.has_ended;
    if (!is_listed && is_noteworthy(it.page)) pages.push_back(&it.page);
  }
  due_tracker_.see(pages);
  due_tracker_.see_alarms(alarms_.active(), listing_.active, listing_.routine);
}

bool Playlist::is_noteworthy(const Page& page) const {
  if (page.is_of_list()) return page.priority > config::Priority::low;
  if (page.is_posted() || page.is_emergency()) return true;
  return page.priority > config::Priority::low &&
         config_.messages[page.place].when.kind != When::always;
}

std::vector<Page> Playlist::active_pages(std::size_t most_alarms) const {
  const AlarmListing listing = alarms_.list([](const auto&, const auto&) { return false; });
  std::vector<Page> pages;
  for (const Rotation::Contender& it : contenders_with(listing)) {
    if (it.page.kind != Page::Kind::alarm) pages.push_back(it.page);
    if (it.page.kind != Page::Kind::alarm || it.entry >= most_alarms) continue;
    Page& page = pages.emplace_back(alarm_page(it, listing));
    Lineup with_its_values = lineup_;
    add_values(listing.winners[it.entry], updated_at_, with_its_values.alarm_values_);
    if (page.markup)
      page.markup = std::make_shared<const text::Markup>(with_its_values.resolve(*page.markup));
  }
  return pages;
}

void Playlist::watch_borrowed_variables() {
  for (logic::Variable* variable : borrowed_) variable->remove_observer(observer_);
  borrowed_.clear();
  for (const Page& page : lineup_.pages_) {
    for (const std::string& name :
         page.markup && (page.kind == Page::Kind::notice || page.kind == Page::Kind::alarm)
             ? text::variables_in(*page.markup)
             : Words{}) {
      logic::Variable* variable = lineup_.plant_variable(name);
      if (variable == nullptr || index_named(config_.variables, name)) continue;
      variable->add_observer(observer_);
      borrowed_.push_back(variable);
    }
  }
}

TimePoint Playlist::due() const {
  if (outdated_) return long_ago;
  const TimePoint turns =
      alarms_.are_outdated() ? long_ago : std::min(rotation_->due(), alarm_values_due_);
  return std::min(std::max(turns, alarms_.rests_until()), notices_.due());
}

bool Playlist::is_held_back(std::optional<std::string_view> id) const {
  return std::ranges::any_of(lineup_.pages_, [&](const Page& page) {
    const auto* newest = page.kind == Page::Kind::notice && (!id || page.id == id)
                             ? notices_.find(page.id)
                             : nullptr;
    return newest != nullptr && newest->is_in_time && newest->page.edition != page.edition;
  });
}

bool Playlist::is_emergency(std::string_view id) const {
  if (const NoticeBoard::Entry* notice = notices_.find(id)) return notice->page.is_emergency();
  const auto message = index_named(config_.messages, id);
  return message && config_.messages[*message].priority == config::Priority::emergency;
}

bool Playlist::is_active(std::size_t message) const {
  const Message& state = messages_.at(message);
  if (state.condition != nullptr) return state.condition->truth().value_or(state.raised);
  const When kind = config_.messages[message].when.kind;
  return kind == When::always || (kind == When::broker_lost ? broker_lost_ : state.raised);
}

const logic::Condition* Playlist::condition_of(std::size_t message) const {
  return messages_.at(message).condition;
}

Words Playlist::active() const {
  Words ids;
  for (std::size_t index = 0; index < messages_.size(); ++index) {
    if (is_active(index)) ids.push_back(config_.messages[index].name);
  }
  for (const auto& [id, notice] : notices_.entries()) {
    if (notice.is_in_time) ids.push_back(id);
  }
  append(ids, alarms_.active());
  return ids;
}

Words Playlist::unverified() const {
  Words ids = alarms_.unverified();
  for (std::size_t index = 0; index < messages_.size(); ++index) {
    const logic::Condition* condition = messages_[index].condition;
    if (condition != nullptr && !condition->is_verified())
      ids.push_back(config_.messages[index].name);
  }
  return ids;
}

}  // namespace signgate::device
