#pragma once

#include <deque>
#include <unordered_map>

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::publishing {

mqtt::Message status_message(const std::string& prefix, bool online);

/// Notes under `key` which retained topics are in use, and deletes from the broker those that were
/// in use before, in this run or an earlier one, and no longer are.
void replace_retained_topics(state::StateKeeper& keeper, const std::string& key, Words topics,
                             mqtt::Outlet& outlet);

/// Publishes status, availability, state, points, alarms, events and results under the prefix.
/// A change only marks a state as owed; those go out in rounds, so a burst costs one message each.
class Publisher final : public gateway::Listener {
 public:
  Publisher(gateway::Plant& plant, mqtt::Outlet& outlet) : plant_(plant), outlet_(outlet) {}

  /// Publishes everything again: the broker may have lost what it had.
  void connected();
  /// Nobody will be watching the devices any more.
  void stopping();

  void plant_changed() override;
  void device_changed(const device::Device& device) override;
  void target_changed() override { target_queued_ = true; }
  void alarms_changed() override { alarms_queued_ = true; }
  void history_event(const store::Event& event) override;
  void point_changed(const device::Device& device, std::size_t point) override;
  void result(const std::string& device, const device::Request& request,
              const device::Verdict& verdict) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  struct Published {
    std::optional<device::Availability> availability;
    std::vector<std::optional<std::string>> points;
    std::size_t state_digest = 0;
    bool queued = false;
  };

  std::string topic(std::string_view device, std::string_view leaf) const;
  void publish_state(const device::Device& device);
  void publish_target_state(TimePoint now);
  bool has_target_state() const;
  bool is_live() const { return !stopped_ && plant_.is_broker_connected(); }
  TimePoint target_due() const {
    return target_queued_ && is_live() && has_target_state() ? next_target_state_ : never;
  }
  void publish_alarms(TimePoint now);
  TimePoint alarms_due() const {
    return alarms_queued_ && is_live() && !plant_.config().alarms.empty() ? next_alarms_ : never;
  }
  void withdraw_orphans();

  gateway::Plant& plant_;
  mqtt::Outlet& outlet_;
  std::unordered_map<const device::Device*, Published> published_;
  std::deque<const device::Device*> queue_;
  TimePoint next_round_ = long_ago;
  bool target_queued_ = false;
  TimePoint next_target_state_ = long_ago;
  bool alarms_queued_ = false;
  TimePoint next_alarms_ = long_ago;
  bool stopped_ = false;
};

struct AlarmReportOptions {
  std::size_t most = SIZE_MAX;  // of the oldest
  bool all_unverified =
      false;  // the gateway is stopping or has lost the broker, so it vouches for nothing
};

/// One entry of `plant/alarms`.
void append_alarm(std::string& json, const logic::Alarm& alarm, const logic::AlarmList& alarms,
                  bool all_unverified);
Words unverified_tables(const logic::AlarmList& alarms, const config::Plant& plant,
                        bool all_unverified);
/// The payload of `plant/alarms`.
std::string alarms_json(const logic::AlarmList& alarms, const config::Plant& plant,
                        const Timekeeper& clock, AlarmReportOptions options = {});

struct AlarmCounts {
  std::size_t active = 0;
  std::size_t unacknowledged = 0;  // and not shelved
  std::size_t escalated = 0;
  std::size_t shelved = 0;

  void add(const logic::Alarm& alarm);
};

}  // namespace signgate::publishing
