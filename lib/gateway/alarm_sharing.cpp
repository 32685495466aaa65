#include "gateway/alarm_sharing.hpp"

namespace signgate::gateway {
namespace {

constexpr std::size_t alarms_in_a_message = 100;

std::string_view table_of(std::string_view id) { return id.substr(0, id.find('/')); }

}  // namespace

void AlarmSharing::plant_changed() {
  const auto before = std::exchange(topics_, {});
  for (const config::AlarmTable& table : plant_.config().alarms) {
    if (const std::string topic = table.sharing_topic(); !topic.empty())
      topics_[table.name] = topic;
  }
  std::erase_if(untold_, [&](const std::string& id) { return !topics_.contains(table_of(id)); });
  must_ask_ = must_ask_ || topics_ != before;
}

std::vector<mqtt::Subscription> AlarmSharing::subscriptions() const {
  std::vector<mqtt::Subscription> wanted;
  wanted.reserve(topics_.size());
  for (const auto& entry : topics_) wanted.push_back({entry.second, 1});
  return wanted;
}

void AlarmSharing::alarm_event(const logic::AlarmEvent& event) {
  if (event.is_local && topics_.contains(table_of(event.id)) &&
      untold_.size() < 2 * logic::AlarmList::capacity)
    untold_.insert(event.id);
}

TimePoint AlarmSharing::due() const {
  if (topics_.empty() || !plant_.is_broker_connected()) return never;
  return must_ask_ || !untold_.empty() ? long_ago : is_asked_ ? answers_.allowed_at() : never;
}

void AlarmSharing::advance(TimePoint now) {
  if (now < due()) return;
  const logic::AlarmList& alarms = plant_.alarms();
  if (is_asked_ && answers_.try_take(now)) {
    is_asked_ = false;
    for (const auto& shelf : alarms.shelves()) untold_.insert(shelf.first);
    for (const auto& [number, alarm] : alarms.all()) {
      if (alarm.is_active() && alarm.acknowledged && alarm.verified) untold_.insert(alarm.facts.id);
    }
  }
  std::map<std::string, Json> messages;  // by topic
  for (std::size_t count = 0; count < alarms_in_a_message && !untold_.empty(); ++count) {
    const std::string id = untold_.extract(untold_.begin()).value();
    if (const auto topic = topics_.find(table_of(id)); topic != topics_.end())
      messages[topic->second]["alarms"].push_back(news_of(id, now));
  }
  // Only after all its own news, or the answer would undo that.
  if (untold_.empty() && std::exchange(must_ask_, false)) {
    for (const auto& entry : topics_) messages[entry.second]["ask"] = true;
  }
  for (auto& [topic, message] : messages) send(topic, std::move(message));
}

Json AlarmSharing::news_of(const std::string& id, TimePoint now) const {
  const logic::AlarmList& alarms = plant_.alarms();
  const logic::Alarm* alarm = alarms.find(id);
  const auto shelf = alarms.shelves().find(id);
  return {{"id", id},
          {"acknowledged", alarm != nullptr && alarm->is_active() && alarm->acknowledged},
          {"shelved_ms", shelf == alarms.shelves().end()
                             ? 0
                             : std::max<std::int64_t>(1, (shelf->second - now) / 1ms)}};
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

void AlarmSharing::take(const Json& news, TimePoint sent, const logic::AlarmList::Cause& cause,
                        TimePoint now) {
  constexpr std::int64_t longest_shelf = 24h * 365 / 1ms;
  logic::AlarmList& alarms = plant_.alarms();
  const std::string id = news.at("id");
  const std::chrono::milliseconds left(
      std::clamp<std::int64_t>(news.at("shelved_ms"), 0, longest_shelf));
  const bool acknowledged = news.at("acknowledged");
  if (left == 0ms) alarms.unshelve(id, cause, now);
  if (acknowledged) alarms.acknowledge(id, cause);
  // The same shelf comes back a little longer in each answer.
  const auto shelf = alarms.shelves().find(id);
  const bool is_known =
      shelf != alarms.shelves().end() && std::chrono::abs(shelf->second - (sent + left)) < 2s;
  if (sent + left > now && !is_known) alarms.shelve(id, sent + left, cause);
}

}  // namespace signgate::gateway
