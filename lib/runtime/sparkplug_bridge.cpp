#include "runtime/sparkplug_bridge.hpp"

namespace signgate::runtime {

SparkplugBridge::SparkplugBridge(gateway::Plant& plant, sparkplug::Intake& intake,
                                 std::function<void()> wake)
    : plant_(plant), intake_(intake), session_(std::move(wake)) {
  plant_.add_listener(*this);
}

SparkplugBridge::~SparkplugBridge() {
  plant_.remove_listener(*this);
  if (node_) plant_.remove_listener(*node_);
}

void SparkplugBridge::follow_plant() {
  BrokerAccess access = plant_.config().mqtt.session;
  access.client_id += "-sparkplug";
  // Sparkplug needs nothing of MQTT 5, and there it asks for a kind of farewell of its own.
  if (access.version == MqttVersion::automatic) access.version = MqttVersion::v3_1_1;
  if (identity_ == plant_.config().sparkplug.edge_node && access_ == access) return;
  identity_ = plant_.config().sparkplug.edge_node;
  access_ = access;
  if (node_) plant_.remove_listener(*node_);
  node_.reset();
  if (!identity_) return session_.close();

  node_.emplace(plant_, *identity_, static_cast<sparkplug::Connection&>(*this), intake_);
  node_->plant_changed();
  plant_.add_listener(*node_);
  session_.open({access_, node_->next_will(), node_->subscriptions()});
}

void SparkplugBridge::take_input(Slice& slice) {
  if (events_.empty() && !inbox_.is_empty()) events_ = inbox_.take();
  while (!events_.empty()) {
    if (node_) handle(events_.front(), slice.now());
    events_.pop_front();
    if (slice.is_over()) return;
  }
}

void SparkplugBridge::handle(const mqtt::Event& event, TimePoint now) {
  using enum mqtt::Event::Kind;
  if (event.kind == message) node_->receive(event.message, now);
  if (event.kind == lost && !event.message.topic.empty()) node_->will_was_used(event.message);
  if (event.kind == lost) node_->connection_lost();
  if (event.kind == connected) {
    last_complaint_.clear();
    plant_.log().info("sparkplug", "connected to " + event.welcome.text());
    node_->connected(event.message, now);
  } else if (!event.text.empty() && plant_.is_broker_connected() &&
             std::exchange(last_complaint_, event.text) != event.text) {
    plant_.log().warn("sparkplug", event.text);
  }
}

}  // namespace signgate::runtime
