#include "runtime/sparkplug_bridge.hpp"

namespace signgate::runtime {

SparkplugBridge::SparkplugBridge(gateway::Plant& plant, MqttBridge& own,
                                 sparkplug::MalformedCounter& malformed, std::function<void()> wake)
    : plant_(plant), own_(own), malformed_(malformed), session_(std::move(wake)) {
  plant_.add_listener(*this);
}

void SparkplugBridge::follow_plant() {
  const config::Sparkplug& settings = plant_.config().sparkplug;
  BrokerAccess access = plant_.config().mqtt.session;
  access.client_id += "-sparkplug";
  const bool is_same_session = access == access_ && settings.edge_node == settings_.edge_node &&
                               settings.primary_host == settings_.primary_host;
  settings_ = settings;
  access_ = access;
  session_.forget_denials();
  if (is_same_session) return carry_sources();
  end_session();
  node_.reset();
  host_.reset();
  if (settings_.edge_node) {
    node_.emplace(plant_, *settings_.edge_node, session_, malformed_);
    node_->plant_changed();
    plant_.add_listener(*node_);
  }
  if (!settings_.primary_host.empty() && (node_ || access_.brokers.size() > 1))
    host_.emplace(settings_.primary_host, access_.brokers.size() > 1, plant_.log());
  open();
}

void SparkplugBridge::open() {
  if (!node_ && !host_) return session_.close();
  mqtt::ConnectOptions options{access_};
  // Under MQTT 5 a clean stop sends two NDEATHs, so 3.1.1 is used unless the broker has limits that
  // only 5 reports.
  if (access_.version == MqttVersion::automatic && !needs_version_5_)
    options.access.version = MqttVersion::v3_1_1;
  if (node_) options.will = node_->will();
  if (node_) options.subscriptions = node_->subscriptions();
  if (host_) options.subscriptions.push_back({host_->topic()});
  session_.open(std::move(options));
}

void SparkplugBridge::take_input(Slice& slice) {
  if (events_.empty() && !inbox_.is_empty()) events_ = inbox_.take();
  while (!events_.empty() && !own_.sources().is_full()) {
    handle(events_.front(), slice.now());
    events_.pop_front();
    if (slice.is_over()) return;
  }
}

void SparkplugBridge::advance(TimePoint now) {
  if (own_.info().connection != own_connection_) {
    own_connection_ = own_.info().connection;
    const bool has_limits = !own_.info().limits.losses().empty();
    if (has_limits && access_.version == MqttVersion::automatic && !needs_version_5_) {
      needs_version_5_ = true;
      end_session();
      open();
    }
    carry_sources();
  }
  if (!host_ || now < host_->leave_at()) return;
  end_session();
  session_.reconnect();
}

TimePoint SparkplugBridge::due() const {
  if (!events_.empty() || !inbox_.is_empty()) return long_ago;
  return host_ ? host_->leave_at() : never;
}

void SparkplugBridge::handle(const mqtt::Event& event, TimePoint now) {
  using enum mqtt::Event::Kind;
  const bool has_will =
      (event.kind == lost || event.kind == connected) && !event.message.topic.empty();
  if (node_ && has_will) node_->will_was_used(event.message);
  if (event.kind == message) receive(event.message, now);
  if (event.kind == connected) begin_session(event.info, now);
  if (event.kind == subscribed && !carried_.empty())
    own_.sources().host_connection_opened(session_);
  if (event.kind == lost) end_session();
  // While the broker is away for both connections, one complaint is enough.
  if (event.text.empty() || (event.kind != trouble && !plant_.is_broker_connected())) return;
  if (event.text != last_complaint_) plant_.log().warn("sparkplug", event.text);
  last_complaint_ = event.text;
}

void SparkplugBridge::receive(const mqtt::Message& message, TimePoint now) {
  if (host_ && message.topic == host_->topic()) {
    // A retained one can come before the news of its connection.
    if (!info_) {
      early_state_ = message;
      return;
    }
    if (host_->take_state(message, now) && node_) node_->begin_session(info_->limits);
    if (!host_->is_online() && node_) node_->end_session();
    return carry_sources();
  }
  if (node_) node_->receive(message, now);
  if (!carried_.empty()) own_.sources().receive(message, sparkplug::Via::host);
}

void SparkplugBridge::begin_session(const mqtt::ConnectionInfo& info, TimePoint now) {
  info_ = info;
  last_complaint_.clear();
  plant_.log().info("sparkplug", "connected to " + info.text());
  if (!host_) {
    if (node_) node_->begin_session(info_->limits);
    return;
  }
  host_->connected(info.broker, now);
  if (early_state_) receive(*early_state_, now);
  early_state_.reset();
}

void SparkplugBridge::end_session() {
  info_.reset();
  early_state_.reset();
  carried_.clear();
  own_.sources().connection_lost(sparkplug::Via::host);
  if (node_) node_->end_session();
  if (host_) host_->connection_lost();
}

void SparkplugBridge::carry_sources() {
  if (!info_) return;
  const bool is_elsewhere = host_ && host_->is_online() && info_->broker != own_.info().broker;
  const Words before = std::exchange(carried_, is_elsewhere ? own_.sources().filters() : Words{});
  if (before == carried_) return;
  mqtt::SubscriptionChange change{info_->connection};
  for (const std::string& filter : carried_) {
    if (!contains(before, filter)) change.add.push_back({filter, 0});
  }
  std::ranges::copy_if(before, std::back_inserter(change.remove),
                       [&](const std::string& filter) { return !contains(carried_, filter); });
  session_.change_subscriptions(std::move(change));
  if (carried_.empty()) own_.sources().connection_lost(sparkplug::Via::host);
}

}  // namespace signgate::runtime
