#include "sharing/alarm_sharing.hpp"

#include "text/unicode.hpp"

namespace signgate::sharing {
namespace {

constexpr std::size_t alarms_in_a_message = 100;
constexpr Duration leeway = logic::Acknowledgement::leeway;

using logic::table_of;

std::optional<Duration> span_in(const Json& news, const char* key) {
  constexpr std::int64_t longest = 24h * 3650 / 1ms;
  if (!news.contains(key)) return std::nullopt;
  return std::chrono::milliseconds(std::clamp<std::int64_t>(news[key], 0, longest));
}

std::string occurrence_in(const Json& news) {
  constexpr std::size_t longest = 40;
  return text::clipped(news.value("occurrence", ""), longest);
}

/// With the person whom the other gateway names under that key.
logic::AlarmList::Cause with_person(logic::AlarmList::Cause cause, const Json& news,
                                    const char* key) {
  constexpr std::size_t longest = 160;
  cause.by = without_controls(text::clipped(news.value(key, ""), longest));
  return cause;
}

}  // namespace

void AlarmSharing::connected() {
  must_ask_ = true;
  is_asked_ = true;
  early_.clear();  // those occurrences may have ended in the gap
}

void AlarmSharing::plant_changed() {
  const auto before = std::exchange(topics_, {});
  for (const config::AlarmTable& table : plant_.config().alarms) {
    if (const std::string topic = table.sharing_topic(); !topic.empty())
      topics_[table.name] = topic;
  }
  std::erase_if(untold_,
                [&](const auto& entry) { return !topics_.contains(table_of(entry.first)); });
  must_ask_ = must_ask_ || topics_ != before;
}

std::vector<mqtt::Subscription> AlarmSharing::subscriptions() const {
  std::vector<mqtt::Subscription> wanted;
  wanted.reserve(topics_.size());
  for (const auto& entry : topics_) wanted.push_back({entry.second, 1});
  return wanted;
}

void AlarmSharing::alarm_event(const logic::AlarmEvent& event) {
  using enum logic::AlarmEvent::Kind;
  if (event.kind == raised && early_.contains(event.id)) raised_.insert(event.id);
  if (event.is_local && topics_.contains(table_of(event.id)) &&
      untold_.size() < 2 * logic::AlarmList::capacity)
    untold_[event.id] |= event.kind == unshelved;
  // The others may hear of its last closing only after this press, and take it for this one's.
  const TimePoint* closed_at = find_in(plant_.alarms().closings(), event.id);
  if (event.kind == raised && closed_at != nullptr && plant_.now() < *closed_at + leeway)
    quick_returns_.insert(event.id);
}

TimePoint AlarmSharing::due() const {
  if (!raised_.empty()) return long_ago;
  if (topics_.empty() || !plant_.is_broker_connected()) return never;
  return must_ask_ || !untold_.empty() ? long_ago : is_asked_ ? answers_.allowed_at() : never;
}

void AlarmSharing::advance(TimePoint now) {
  for (const std::string& id : std::set(quick_returns_)) {
    const logic::Alarm* alarm = plant_.alarms().find(id);
    if (alarm != nullptr && alarm->is_active() && !alarm->is_latched()) continue;
    quick_returns_.erase(id);
    untold_.try_emplace(id);
  }
  for (const std::string& id : std::exchange(raised_, {})) {
    if (const auto early = early_.extract(id))
      plant_.alarms().acknowledge(id, early.mapped().first, early.mapped().second);
  }
  if (now < due()) return;
  if (is_asked_ && answers_.try_take(now)) queue_all();
  std::map<std::string, Json> messages;  // by topic
  for (std::size_t count = 0; count < alarms_in_a_message && !untold_.empty(); ++count) {
    const auto entry = untold_.extract(untold_.begin());
    if (const auto topic = topics_.find(table_of(entry.key())); topic != topics_.end())
      messages[topic->second]["alarms"].push_back(news_of(entry.key(), entry.mapped(), now));
  }
  // Only after all its own news, or the answer would undo that.
  if (untold_.empty() && must_ask_) {
    must_ask_ = false;
    for (const auto& entry : topics_) messages[entry.second]["ask"] = true;
  }
  for (auto& [topic, message] : messages) send(topic, std::move(message));
}

void AlarmSharing::queue_all() {
  is_asked_ = false;
  for (const auto& shelf : plant_.alarms().shelves()) untold_.try_emplace(shelf.first);
  for (const auto& closing : plant_.alarms().closings()) untold_.try_emplace(closing.first);
  for (const auto& [number, alarm] : plant_.alarms().all()) {
    if (alarm.is_latched() || (alarm.is_active() && alarm.verified))
      untold_.try_emplace(alarm.facts.id);
  }
}

Json AlarmSharing::news_of(const std::string& id, bool was_unshelved, TimePoint now) const {
  const logic::AlarmList& alarms = plant_.alarms();
  Json news{{"id", id}};
  if (const auto found = alarms.shelves().find(id); found != alarms.shelves().end()) {
    const logic::Shelf& shelf = found->second;
    news["shelf_revision"] = shelf.revision;
    if (shelf.is_in_force) news["shelved_for_ms"] = (shelf.until - now) / 1ms;
    if (!shelf.by.empty()) news["shelf_by"] = shelf.by;
    if (shelf.is_estimate) news["shelf_is_estimate"] = true;
  }
  if (was_unshelved && !alarms.is_shelved(id)) news["unshelved"] = true;
  if (const TimePoint* closed_at = find_in(alarms.closings(), id))
    news["closed_ms_ago"] = (now - alarms.earliest_of(*closed_at)) / 1ms;
  const logic::Alarm* alarm = alarms.find(id);
  if (alarm == nullptr || !alarm->is_active()) return news;
  if (alarms.latches(alarm->facts.table)) {
    Json& call = news["latch"] = record_of(alarm->facts);
    call["since_ms_ago"] = (now - alarm->since) / 1ms;
    if (alarm->latched_at)
      call["latched_ms_ago"] = (now - alarms.earliest_of(*alarm->latched_at)) / 1ms;
  }
  news["occurrence"] = alarm->occurrence;
  if (!alarm->predecessor.empty()) news["predecessor"] = alarm->predecessor;
  if (alarm->began_after > long_ago) news["began_ms_ago"] = (now - alarm->began_after) / 1ms;
  if (!alarm->was_acknowledged()) return news;
  news["acknowledged_ms_ago"] = (now - *alarm->acknowledged_at) / 1ms;
  if (!alarm->acknowledged_by.empty()) news["acknowledged_by"] = alarm->acknowledged_by;
  if (*alarm->acknowledged_at < plant_.clock().started()) news["acknowledged_before_start"] = true;
  return news;
}

void AlarmSharing::send(const std::string& topic, Json message) {
  message["gateway"] = plant_.config().mqtt.prefix;
  outlet_.publish({.topic = topic, .payload = dump(message), .qos = 1});
}

void AlarmSharing::receive(const mqtt::Message& message, const mqtt::Delivery& delivery,
                           TimePoint now) {
  const auto is_its_topic = [&](const auto& entry) { return entry.second == message.topic; };
  if (message.retained || std::ranges::none_of(topics_, is_its_topic)) return;
  try {
    const Json json = parse_json(message.payload).value_or(Json());
    const std::string gateway = json.at("gateway");
    if (gateway == plant_.config().mqtt.prefix) return;
    const Report report{{"by gateway " + gateway},
                        delivery.delayed_since.value_or(now),
                        delivery.delayed_since.has_value(),
                        json.value("ask", false)};
    is_asked_ = is_asked_ || report.is_greeting;
    for (const Json& news : json.value("alarms", Json::array())) {
      const auto topic = topics_.find(table_of(news.at("id").get_ref<const std::string&>()));
      if (topic == topics_.end() || !is_its_topic(*topic)) continue;
      take_shelf(news, report, now);
      take_latch(news, report);
      take_occurrence(news, report, now);
      take_acknowledgement(news, report);
    }
  } catch (const Json::exception&) {
    plant_.target().report(
        {ErrorCode::bad_payload,
         message.topic + ": this topic is for gateways to tell each other of acknowledgements"});
  }
}

void AlarmSharing::take_shelf(const Json& news, const Report& report, TimePoint now) {
  logic::AlarmList& alarms = plant_.alarms();
  const std::string id = news.at("id");
  const auto length = span_in(news, "shelved_for_ms");
  const logic::Shelf theirs{
      .until = report.sent + length.value_or(0s),
      .decided_at = report.sent,
      .revision = news.value("shelf_revision", std::uint64_t{0}),
      .is_estimate = report.was_delayed || !length || news.value("shelf_is_estimate", false)};
  if (!news.value("unshelved", false) && !length && theirs.revision == 0) return;
  if (const auto found = alarms.shelves().find(id); found != alarms.shelves().end()) {
    const logic::Shelf& ours = found->second;
    // The same shelf comes back a little longer in each answer.
    const bool ends_alike =
        length && ours.is_in_force && std::chrono::abs(ours.until - theirs.until) < 2 * leeway;
    const bool is_better = ours.is_estimate && !theirs.is_estimate && length && !ends_alike;
    if (theirs.revision != 0) {
      if (theirs.revision < ours.revision) return;
      if (theirs.revision == ours.revision && !is_better) return;
    } else if (ends_alike) {
      return;
    } else if (length && report.is_greeting) {
      untold_[id] = true;  // release 1.1 has been away, and will take our word
      return;
    }
  }
  alarms.decide_shelf(id, theirs, with_person(report.cause, news, "shelf_by"), now);
}

/// Of a closing and a press, the later one stands.
void AlarmSharing::take_latch(const Json& news, const Report& report) {
  logic::AlarmList& alarms = plant_.alarms();
  const std::string id = news.at("id");
  const auto table = index_named(plant_.config().alarms, table_of(id));
  if (!table || !alarms.latches(plant_.config().alarms[*table].name) ||
      !plant_.config().alarms[*table].may_give(id))
    return;

  const Json latch = news.value("latch", Json::object());
  const auto closed_ago = span_in(news, "closed_ms_ago");
  const logic::Alarm* ours = alarms.find(id);
  // Both show the same then, whichever press each of them has heard.
  const bool both_wait =
      !latch.empty() && ours != nullptr && ours->is_active() && !ours->was_acknowledged();
  if (closed_ago && !both_wait) alarms.take_closing(id, report.sent - *closed_ago, report.cause);

  // Old news may be of one that has been closed since. Its sender says what holds when it is asked.
  const auto latched_ago = span_in(latch, "latched_ms_ago");
  if (!latched_ago || report.was_delayed) return;
  const TimePoint latched_at = report.sent - *latched_ago;
  if (alarms.closings().contains(id)) {
    const TimePoint closed_at = alarms.earliest_of(alarms.closings().at(id));
    const bool knows_of_closing = closed_ago && report.sent - *closed_ago + leeway >= closed_at;
    if (!knows_of_closing && latched_at <= closed_at + leeway) return;
  }
  constexpr std::size_t longest_facts = 4096;
  if (dump(latch).size() > longest_facts) return;
  alarms.adopt(logic::read_facts(id, latch),
               report.sent - span_in(latch, "since_ms_ago").value_or(0s), latched_at, report.cause);
}

/// Our acknowledgement does not count for an occurrence that began after it.
void AlarmSharing::take_occurrence(const Json& news, const Report& report, TimePoint now) {
  const logic::Alarm* alarm = plant_.alarms().find(news.at("id"));
  const auto ago = span_in(news, "began_ms_ago");
  const std::string occurrence = occurrence_in(news);
  if (!ago || alarm == nullptr || !alarm->was_acknowledged() || occurrence == alarm->occurrence)
    return;
  const TimePoint began_after = report.sent - *ago;
  // The age of one from before the start rests on the calendar, so only its name vouches for it.
  const bool is_disowned = *alarm->acknowledged_at < plant_.clock().started() &&
                           !report.was_delayed && !occurrence.empty() &&
                           !news.contains("acknowledged_ms_ago");
  const bool has_ended = news.value("predecessor", "") == alarm->occurrence;
  if (has_ended || is_disowned || *alarm->acknowledged_at + leeway < began_after)
    plant_.alarms().renew(alarm->facts.id, occurrence, began_after, report.cause, now);
}

void AlarmSharing::take_acknowledgement(const Json& news, const Report& report) {
  const auto ago = span_in(news, "acknowledged_ms_ago");
  if (!ago) return;
  const std::string id = news.at("id");
  logic::Acknowledgement word{occurrence_in(news), report.sent - *ago, report.was_delayed};
  // Release 1.1 dates what it finds in its backlog to its return.
  if (news.value("acknowledged_before_start", false) ||
      (word.occurrence.empty() && report.is_greeting))
    word.earliest = long_ago;
  const auto cause = with_person(report.cause, news, "acknowledged_by");
  if (plant_.alarms().find(id) != nullptr) {
    plant_.alarms().acknowledge(id, word, cause);
  } else if (!report.was_delayed) {
    if (early_.size() >= logic::AlarmList::capacity) early_.erase(early_.begin());
    early_[id] = {word, cause};
  }
}

}  // namespace signgate::sharing
