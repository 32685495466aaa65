#pragma once

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::sharing {

/// Keeps gateways that share a table in agreement. Each hears the `ack` button by itself, but they
/// pass on ack, reset and shelve commands, and exchange all they know when one connects. Times are
/// sent as ages, so their clocks need not agree. News from release 1.1 names no occurrence or
/// revision.
class AlarmSharing final : public gateway::Listener {
 public:
  AlarmSharing(gateway::Plant& plant, mqtt::Outlet& outlet) : plant_(plant), outlet_(outlet) {}

  std::vector<mqtt::Subscription> subscriptions() const;
  void connected();
  void receive(const mqtt::Message& message, const mqtt::Delivery& delivery, TimePoint now);

  void plant_changed() override;
  /// The others may know better when a shelf ends.
  void clock_was_set(const ClockSetting& /*setting*/) override { must_ask_ = true; }
  void alarm_event(const logic::AlarmEvent& event) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  /// What holds for all the news in one message.
  struct Report {
    logic::AlarmList::Cause cause;
    TimePoint sent;  // at the earliest
    bool was_delayed = false;
    bool is_greeting = false;  // its sender has just connected
  };

  void queue_all();
  Json news_of(const std::string& id, bool was_unshelved, TimePoint now) const;
  void take_shelf(const Json& news, const Report& report, TimePoint now);
  void take_latch(const Json& news, const Report& report);
  void take_occurrence(const Json& news, const Report& report, TimePoint now);
  void take_acknowledgement(const Json& news, const Report& report);
  void send(const std::string& topic, Json message);

  gateway::Plant& plant_;
  mqtt::Outlet& outlet_;
  std::map<std::string, std::string, std::less<>> topics_;  // by table
  /// Ids, and whether it was unshelved here. Each is told as it stands when its turn comes.
  std::map<std::string, bool> untold_;
  /// Acknowledgements of alarms that are not active here yet.
  std::map<std::string, std::pair<logic::Acknowledgement, logic::AlarmList::Cause>> early_;
  std::set<std::string> raised_;         // of those
  std::set<std::string> quick_returns_;  // to be told once they are latched
  bool must_ask_ = false;
  bool is_asked_ = false;
  RateLimit answers_{3, 1s};
};

}  // namespace signgate::sharing
