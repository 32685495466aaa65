#pragma once

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::gateway {

/// Keeps gateways that share a table and its `ack` topic in agreement. Each hears the button by
/// itself; of commands they tell each other, and one that has been away asks what it has missed.
class AlarmSharing final : public Listener {
 public:
  AlarmSharing(Plant& plant, mqtt::Outlet& outlet) : plant_(plant), outlet_(outlet) {}

  std::vector<mqtt::Subscription> subscriptions() const;
  void connected() { must_ask_ = true; }
  void receive(const mqtt::Message& message, const mqtt::Delivery& delivery, TimePoint now);

  void plant_changed() override;
  void alarm_event(const logic::AlarmEvent& event) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  Json news_of(const std::string& id, TimePoint now) const;
  void take(const Json& news, TimePoint sent, const logic::AlarmList::Cause& cause, TimePoint now);
  void send(const std::string& topic, Json message);

  Plant& plant_;
  mqtt::Outlet& outlet_;
  std::map<std::string, std::string, std::less<>> topics_;  // by table
  std::set<std::string> untold_;  // ids; told as they stand when their turn comes
  bool must_ask_ = false;
  bool is_asked_ = false;
  RateLimit answers_{3, 1s};
};

}  // namespace signgate::gateway
