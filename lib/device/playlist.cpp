#include "device/playlist.hpp"

#include <set>

namespace signgate::device {

using When = config::Condition::Kind;

Playlist::Playlist(const config::Device& config, logic::Observer& observer)
    : config_(config),
      observer_(observer),
      lineup_(config),
      batches_({}, config.rotate_every),
      messages_(config.messages.size()),
      notices_(lineup_, count_),
      alarms_(config, count_) {}

void Playlist::set_sign(const Capacity& capacity, AlarmRotation::PanelOf panel_of) {
  batches_ = {capacity, config_.rotate_every};
  lineup_.has_one_color_ = capacity.has_one_color;
  alarms_.set_sign(capacity, std::move(panel_of));
}

void Playlist::note_condition_change() {
  outdated_ = true;
  alarms_.note_condition_change();
}

std::vector<Error> Playlist::bind(const logic::Logic& logic, const logic::Scope& scope,
                                  TimePoint now) {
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
  alarms_.bind(logic.alarms(), scope.alarm_conditions, now);
  note_value_change();
  outdated_ = true;
  return notices_.bind(logic);
}

void Playlist::clock_was_set(const ClockSetting& setting) {
  notices_.clock_was_set(setting);
  outdated_ = true;
}

void Playlist::set_broker_lost(bool lost) {
  outdated_ = std::exchange(broker_lost_, lost) != lost || outdated_;
}

bool Playlist::set_raised(std::size_t message, bool raised) {
  if (std::exchange(messages_.at(message).raised, raised) == raised) return false;
  return outdated_ = true;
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

bool Playlist::update(TimePoint now, bool keep_words) {
  if (now < due() && (keep_words || !is_held_back())) return false;
  outdated_ = false;
  notices_.update(now);
  if (alarms_.update(now)) {
    lineup_.alarm_values_ = alarms_.values();
    observer_.value_changed();
  }
  std::vector<Page> pages = active_pages(keep_words);
  batches_.choose(pages, now);
  assign_places(pages);
  const bool changed = pages != lineup_.pages_;
  lineup_.pages_ = std::move(pages);
  if (changed) ++lineup_.revision_;
  watch_borrowed_variables();
  return changed;
}

std::vector<Page> Playlist::active_pages(bool keep_words) {
  std::vector<Page> pages;
  for (std::size_t index = 0; index < messages_.size(); ++index) {
    Message& message = messages_[index];
    if (message.condition != nullptr && message.condition->truth()) message.raised = false;
    message.since = !is_active(index) ? 0 : message.since != 0 ? message.since : ++count_;
    if (message.since == 0) continue;
    const config::Message& entry = config_.messages[index];
    // The entry outlives the page, so the pointer owns nothing.
    pages.push_back({.id = entry.name,
                     .markup = {std::shared_ptr<void>(), entry.markup ? &*entry.markup : nullptr},
                     .priority = entry.priority,
                     .place = index,
                     .since = message.since});
  }
  for (const auto& [id, notice] : notices_.entries()) {
    const Page* up = keep_words ? lineup_.find(id) : nullptr;
    if (notice.is_in_time) pages.push_back(up != nullptr ? *up : notice.page);
  }
  pages.insert(pages.end(), alarms_.pages().begin(), alarms_.pages().end());
  std::stable_sort(pages.begin(), pages.end(),
                   [](const Page& a, const Page& b) { return a.priority > b.priority; });
  return pages;
}

void Playlist::assign_places(std::vector<Page>& pages) const {
  std::set<std::size_t> taken;
  std::vector<Page*> new_ones;
  for (Page& page : pages) {
    if (page.kind != Page::Kind::notice) continue;
    const Page* before = lineup_.find(page.id);
    if (before != nullptr) {
      taken.insert(page.place = before->place);
    } else {
      new_ones.push_back(&page);
    }
  }
  std::size_t next = 0;
  for (Page* page : new_ones) {
    while (taken.contains(next)) ++next;
    page->place = next++;
  }
}

void Playlist::watch_borrowed_variables() {
  for (logic::Variable* variable : std::exchange(borrowed_, {}))
    variable->remove_observer(observer_);
  for (const Page& page : lineup_.pages_) {
    for (const std::string& name :
         page.kind == Page::Kind::notice ? text::variables_in(*page.markup) : Words{}) {
      logic::Variable* variable = lineup_.plant_variable(name);
      if (variable == nullptr || index_named(config_.variables, name)) continue;
      variable->add_observer(observer_);
      borrowed_.push_back(variable);
    }
  }
}

TimePoint Playlist::due() const {
  return outdated_ ? long_ago : std::min({batches_.due(), alarms_.due(), notices_.due()});
}

bool Playlist::is_held_back(std::optional<std::string_view> id) const {
  return std::any_of(lineup_.pages_.begin(), lineup_.pages_.end(), [&](const Page& page) {
    const auto* newest = page.kind == Page::Kind::notice && (!id || page.id == id)
                             ? notices_.find(page.id)
                             : nullptr;
    return newest != nullptr && newest->is_in_time && newest->page.since != page.since;
  });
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
  ids.insert(ids.end(), alarms_.active().begin(), alarms_.active().end());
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
