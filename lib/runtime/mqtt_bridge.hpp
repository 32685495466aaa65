#pragma once

#include "mqtt/subscriber.hpp"
#include "publishing/frame_tap.hpp"
#include "publishing/home_assistant.hpp"
#include "publishing/publisher.hpp"
#include "publishing/topic_displays.hpp"
#include "publishing/topic_outputs.hpp"
#include "routing/point_outputs.hpp"
#include "routing/router.hpp"
#include "sharing/alarm_sharing.hpp"
#include "sparkplug/sources.hpp"
#include "state/session_record.hpp"

namespace signgate::runtime {

/// Joins the plant to a connection: the plain topics both ways, discovery, and Sparkplug sources.
/// It does no I/O.
class MqttBridge final : public gateway::Listener {
 public:
  MqttBridge(gateway::Plant& plant, mqtt::Connection& connection,
             sparkplug::MalformedCounter& malformed);

  void plant_changed() override;
  void clock_was_set(const ClockSetting& setting) override;
  void take_input(Slice& slice) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

  /// Messages have been acknowledged, and wait for their turn.
  bool has_input() const { return has_events() || sources_.has_input(); }
  /// Says farewell. The broker counts what still arrives as delivered, so the plant must go on
  /// until is_closed().
  void close();
  bool is_closed() const { return closed_; }

  /// Of the last connection.
  const mqtt::ConnectionInfo& info() const { return info_; }
  sparkplug::Sources& sources() { return sources_; }
  std::uint64_t received() const { return received_; }

 private:
  std::string marker_topic() const { return plant_.config().mqtt.sync_topic(); }
  bool has_events() const { return !events_.empty() || !connection_.inbox().is_empty(); }
  void open();
  void handle(const mqtt::Event& event, TimePoint now);
  void receive(const mqtt::Message& message, TimePoint now);
  void lost(const std::string& why, TimePoint now);
  void report_stranger();
  void follow_session();
  void follow_trial();
  void follow_subscriber(TimePoint now);
  void record();

  gateway::Plant& plant_;
  mqtt::Connection& connection_;
  state::SessionRecord record_;
  mqtt::Subscriber subscriber_;
  routing::Router router_;
  publishing::Publisher publisher_;
  publishing::FrameTap tap_;
  publishing::HomeAssistant home_assistant_;
  publishing::TopicDisplays displays_;
  publishing::TopicOutputs topic_outputs_;
  routing::PointOutputs point_outputs_;
  sharing::AlarmSharing sharing_;
  sparkplug::Sources sources_;

  std::optional<config::Mqtt> settings_;  // that the connection was opened with
  /// The connection opens only once the state file says that this run has begun, or after a second,
  /// so that a crash is never taken for a clean stop.
  struct Wait {
    state::StateKeeper::Ticket ticket;
    TimePoint until;
  };
  std::optional<Wait> first_record_;
  std::deque<mqtt::Event> events_;
  /// In a flood, a turn for each message costs more than the message does, so they are let gather.
  RateLimit intake_limit_{16, 2ms};
  mqtt::ConnectionInfo info_;
  bool reopening_ = false;  // the connection under the old settings has yet to end
  bool closing_ = false;
  bool closed_ = false;
  bool has_caught_up_ = false;  // at any time in this run
  bool began_complete_;
  bool is_session_unsettled_ = false;  // the logic has yet to hear whether it was kept
  bool is_same_broker_ = false;        // as at the connection before
  Words complaints_;                   // since the last connection, so that each is logged once
  std::uint64_t received_ = 0;
  std::uint64_t dropped_reported_ = 0;
};

}  // namespace signgate::runtime
