#pragma once

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::gateway {

/// Keeps gateways that share a table in agreement. Each hears the `ack` button by itself, but they
/// pass on ack and shelve commands, and exchange all they know when one connects. Times are sent as
/// ages, so their clocks need not agree.
class AlarmSharing final : public Listener {
 public:
  AlarmSharing(Plant& plant, mqtt::Outlet& outlet) : plant_(plant), outlet_(outlet) {}

  std::vector<mqtt::Subscription> subscriptions() const;
  void connected() { must_ask_ = is_asked_ = true; }
  void receive(const mqtt::Message& message, const mqtt::Delivery& delivery, TimePoint now);

  void plant_changed() override;
  void alarm_event(const logic::AlarmEvent& event) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  void queue_all();
  Json news_of(const std::string& id, bool was_unshelved, TimePoint now) const;
  void take(const Json& news, TimePoint sent, const logic::AlarmList::Cause& cause, TimePoint now);
  void take_acknowledgement(const std::string& id, TimePoint at,
                            const logic::AlarmList::Cause& cause);
  void send(const std::string& topic, Json message);

  Plant& plant_;
  mqtt::Outlet& outlet_;
  std::map<std::string, std::string, std::less<>> topics_;  // by table
  /// Ids, and whether it was unshelved here. Each is told as it stands when its turn comes.
  std::map<std::string, bool> untold_;
  /// Acknowledgements of alarms that are not active here yet.
  std::map<std::string, std::pair<TimePoint, logic::AlarmList::Cause>> early_;
  std::set<std::string> raised_;  // of those
  bool must_ask_ = false;
  bool is_asked_ = false;
  RateLimit answers_{3, 1s};
};

}  // namespace signgate::gateway
