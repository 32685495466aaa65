#include "gateway/alarm_sharing.hpp"

namespace signgate::gateway {
namespace {

constexpr std::size_t alarms_in_a_message = 100;
constexpr Duration leeway = 1s;  // between two gateways' hearing of one message

std::string_view table_of(std::string_view id) { return id.substr(0, id.find('/')); }

}  // namespace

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
}

TimePoint AlarmSharing::due() const {
  if (!raised_.empty()) return long_ago;
  if (topics_.empty() || !plant_.is_broker_connected()) return never;
  return must_ask_ || !untold_.empty() ? long_ago : is_asked_ ? answers_.allowed_at() : never;
}

void AlarmSharing::advance(TimePoint now) {
  for (const std::string& id : std::exchange(raised_, {})) {
    if (const auto early = early_.extract(id))
      take_acknowledgement(id, early.mapped().first, early.mapped().second);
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
  if (untold_.empty() && std::exchange(must_ask_, false)) {
    for (const auto& entry : topics_) messages[entry.second]["ask"] = true;
  }
  for (auto& [topic, message] : messages) send(topic, std::move(message));
}

void AlarmSharing::queue_all() {
  is_asked_ = false;
  for (const auto& shelf : plant_.alarms().shelves()) untold_.try_emplace(shelf.first);
  for (const auto& [number, alarm] : plant_.alarms().all()) {
    if (alarm.is_active() && alarm.verified) untold_.try_emplace(alarm.facts.id);
  }
}

Json AlarmSharing::news_of(const std::string& id, bool was_unshelved, TimePoint now) const {
  const logic::AlarmList& alarms = plant_.alarms();
  Json news{{"id", id}};
  if (const auto shelf = alarms.shelves().find(id); shelf != alarms.shelves().end()) {
    news["shelved_for_ms"] = (shelf->second - now) / 1ms;
  } else if (was_unshelved) {
    news["unshelved"] = true;
  }
  const logic::Alarm* alarm = alarms.find(id);
  if (alarm == nullptr || !alarm->is_active()) return news;
  if (alarm->acknowledged) news["acknowledged_ms_ago"] = (now - alarm->acknowledged_at) / 1ms;
  if (alarm->began_after > long_ago) news["began_ms_ago"] = (now - alarm->began_after) / 1ms;
  return news;
}

void AlarmSharing::send(const std::string& topic, Json message) {
  message["gateway"] = plant_.config().mqtt.prefix;
  outlet_.publish({.topic = topic, .payload = dump(message), .qos = 1});
}

void AlarmSharing::receive(const mqtt::Message& message, const mqtt::Delivery& delivery,
                           TimePoint now) {
  const auto is_its_topic = [&](const auto& entry) { return entry.second == message.topic; };
  if (message.retained || std::none_of(topics_.begin(), topics_.end(), is_its_topic)) return;
  try {
    const Json json = parse_json(message.payload).value_or(Json());
    const std::string gateway = json.at("gateway");
    if (gateway == plant_.config().mqtt.prefix) return;
    is_asked_ = is_asked_ || json.value("ask", false);
    for (const Json& news : json.value("alarms", Json::array())) {
      const auto topic = topics_.find(table_of(news.at("id").get_ref<const std::string&>()));
      if (topic != topics_.end() && is_its_topic(*topic))
        take(news, delivery.delayed_since.value_or(now), {"by gateway " + gateway}, now);
    }
  } catch (const Json::exception&) {
    plant_.target().report(
        {ErrorCode::bad_payload,
         message.topic + ": this topic is for gateways to tell each other of acknowledgements"});
  }
}

/// The news was sent between `sent` and `now`.
void AlarmSharing::take(const Json& news, TimePoint sent, const logic::AlarmList::Cause& cause,
                        TimePoint now) {
  const auto span = [&](const char* key) -> std::optional<Duration> {
    constexpr std::int64_t longest = 24h * 3650 / 1ms;
    if (!news.contains(key)) return std::nullopt;
    return std::chrono::milliseconds(std::clamp<std::int64_t>(news[key], 0, longest));
  };
  logic::AlarmList& alarms = plant_.alarms();
  const std::string id = news.at("id");
  if (news.value("unshelved", false)) alarms.unshelve(id, cause, now);
  const logic::Alarm* alarm = alarms.find(id);
  if (const auto ago = span("began_ms_ago"); ago && alarm != nullptr && alarm->acknowledged &&
                                             alarm->acknowledged_at + leeway < sent - *ago)
    alarms.renew(id, cause, sent - *ago, now);
  if (const auto ago = span("acknowledged_ms_ago")) take_acknowledgement(id, now - *ago, cause);
  const TimePoint until = sent + span("shelved_for_ms").value_or(0s);
  // The same shelf comes back a little longer in each answer.
  const auto shelf = alarms.shelves().find(id);
  const bool is_known =
      shelf != alarms.shelves().end() && std::chrono::abs(shelf->second - until) < 2 * leeway;
  if (until > now && !is_known) alarms.shelve(id, until, cause);
}

void AlarmSharing::take_acknowledgement(const std::string& id, TimePoint at,
                                        const logic::AlarmList::Cause& cause) {
  const logic::Alarm* alarm = plant_.alarms().find(id);
  if (alarm == nullptr) {
    if (early_.size() >= logic::AlarmList::capacity) early_.erase(early_.begin());
    early_[id] = {at, cause};
  } else if (alarm->began_after <= at + leeway) {
    plant_.alarms().acknowledge(id, cause, at);
  }
}

}  // namespace signgate::gateway
