#include "device/playlist.hpp"

#include <set>

namespace signgate::device {

using When = config::Condition::Kind;

Playlist::Playlist(const config::Device& config, logic::Observer& observer)
    : config_(config),
      observer_(observer),
      lineup_(config),
      turns_({}, config.rotate_every),
      messages_(config.messages.size()),
      alarms_(config, count_) {}

void Playlist::set_sign(const Capacity& capacity, AlarmRotation::PanelOf panel_of) {
  turns_ = {capacity, config_.rotate_every};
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
  std::vector<Error> dropped;
  std::erase_if(posted_, [&](const auto& entry) {
    const auto markup = lineup_.parse(entry.second.notice.markup);
    if (!markup) dropped.push_back(markup.error());
    return !markup;
  });
  note_value_change();
  outdated_ = true;
  return dropped;
}

void Playlist::set_broker_lost(bool lost) {
  outdated_ = std::exchange(broker_lost_, lost) != lost || outdated_;
}

bool Playlist::set_raised(std::size_t message, bool raised) {
  if (std::exchange(messages_.at(message).raised, raised) == raised) return false;
  return outdated_ = true;
}

Result<> Playlist::post(Notice notice) {
  auto markup = lineup_.parse(notice.markup);
  if (!markup) return fail(markup.error());
  if (posted_.size() >= most_notices && !posted_.contains(notice.id))
    return fail(ErrorCode::queue_full, "a sign takes {} notices", most_notices);
  Page page{.id = notice.id,
            .markup = std::make_shared<const text::Markup>(std::move(*markup)),
            .priority = notice.priority,
            .kind = Page::Kind::notice,
            .since = ++count_};
  Posted& posted = posted_[notice.id];
  posted = {std::move(notice), std::move(page)};
  outdated_ = true;
  return {};
}

void Playlist::take_down(std::string_view id) {
  if (const auto posted = posted_.find(id); posted != posted_.end()) {
    posted_.erase(posted);
    outdated_ = true;
  } else if (const auto message = index_named(config_.messages, id);
             message && config_.messages[*message].when.kind == When::manual) {
    set_raised(*message, false);
  }
}

bool Playlist::update(TimePoint now, bool keep_words) {
  if (now < due() && (keep_words || !is_held_back())) return false;
  outdated_ = false;
  std::erase_if(posted_, [&](const auto& entry) { return now >= entry.second.notice.until; });
  if (alarms_.update(now)) {
    lineup_.alarm_values_ = alarms_.values();
    observer_.value_changed();
  }
  std::vector<Page> pages = active_pages(keep_words);
  turns_.choose(pages, now);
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
  for (const auto& [id, posted] : posted_) {
    const Page* up = keep_words ? lineup_.find(id) : nullptr;
    pages.push_back(up != nullptr ? *up : posted.page);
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
    before != nullptr ? void(taken.insert(page.place = before->place)) : new_ones.push_back(&page);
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
  TimePoint due = outdated_ ? long_ago : std::min(turns_.due(), alarms_.due());
  for (const auto& entry : posted_) due = std::min(due, entry.second.notice.until);
  return due;
}

bool Playlist::is_held_back(std::optional<std::string_view> id) const {
  return std::any_of(lineup_.pages_.begin(), lineup_.pages_.end(), [&](const Page& page) {
    const Page* newest =
        page.kind == Page::Kind::notice && (!id || page.id == id) ? find_posted(page.id) : nullptr;
    return newest != nullptr && newest->since != page.since;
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

std::vector<Notice> Playlist::notices() const {
  std::vector<Notice> notices;
  notices.reserve(posted_.size());
  for (const auto& entry : posted_) notices.push_back(entry.second.notice);
  return notices;
}

const Page* Playlist::find_posted(std::string_view id) const {
  const auto found = posted_.find(id);
  return found == posted_.end() ? nullptr : &found->second.page;
}

Words Playlist::active() const {
  Words ids;
  for (std::size_t index = 0; index < messages_.size(); ++index) {
    if (is_active(index)) ids.push_back(config_.messages[index].name);
  }
  for (const auto& entry : posted_) ids.push_back(entry.first);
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
