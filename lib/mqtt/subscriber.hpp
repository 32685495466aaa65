#pragma once

#include <map>
#include <set>
#include <utility>

#include "base/timekeeper.hpp"
#include "mqtt/connection.hpp"
#include "mqtt/readership.hpp"
#include "mqtt/subscriptions.hpp"

namespace signgate::mqtt {

/// Keeps the subscriptions of a session, and tells what the broker kept through a gap, and what it
/// replays, from what is being published now. It does no I/O.
///
/// MQTT marks neither end. So it publishes a marker to itself: a broker keeps its order, and all
/// that comes before the marker is old. Where the marker is withheld, a spell of quiet has to do.
///
/// A session that is said to be kept may be an empty one, begun by a connection that broke before
/// its answer came. So the first marker is a probe, which relies on the session's own subscription.
/// Subscribing to the marker then fetches the last reader's, before ours takes its place.
class Subscriber {
 public:
  enum class Phase {
    away,
    backlog,  // what the broker kept is coming
    replays,  // the retained messages of new subscriptions are coming
    current,
  };

  static constexpr Duration marker_timeout = 500ms;
  static constexpr Duration longest_phase = 20s;
  /// What Mosquitto keeps by default. It drops the rest without a word.
  static constexpr std::size_t usual_queue = 1000;

  /// How the run before left the session.
  struct Past {
    Words filters;
    TimePoint away_since = long_ago;
    bool may_hold_replays = true;
    Words readers;
  };

  Subscriber(Connection& connection, const Past& past, std::string run_id)
      : connection_(connection),
        held_(past.filters.begin(), past.filters.end()),
        readership_(past.readers, std::move(run_id)),
        away_since_(past.away_since),
        may_hold_replays_(past.may_hold_replays) {}

  /// Replaces the subscriptions.
  void want(std::vector<Subscription> subscriptions, std::string marker_topic, TimePoint now);
  void clock_was_set(const ClockSetting& setting) { away_since_ = setting.corrected(away_since_); }

  void connected(const ConnectionInfo& info, TimePoint now);
  void subscribed(TimePoint now);
  /// The connection may have been dead since `earliest`.
  void lost(TimePoint earliest);
  /// Nothing for a marker, or for a second copy.
  std::optional<Delivery> classify(const Message& message, TimePoint now);

  void advance(TimePoint now);
  TimePoint due() const { return marker_deadline_; }

  Phase phase() const { return phase_; }
  /// Whether it has caught up since it last connected.
  bool is_listening() const { return listening_; }
  TimePoint away_since() const { return away_since_; }
  /// A connection ended while replays were coming, so the backlog may have some.
  bool may_hold_replays() const { return may_hold_replays_; }
  /// The filters that the session may have.
  Words held() const { return {held_.begin(), held_.end()}; }
  Readership& readership() { return readership_; }
  /// True once after a phase has had to end without its marker.
  bool take_marker_missed() { return std::exchange(marker_missed_, false); }
  /// True once after a resumed session has turned out not to vouch for the gap.
  bool take_session_failed() { return std::exchange(session_failed_, false); }

 private:
  void begin(Phase phase, SubscriptionChange change, TimePoint now);
  void request(SubscriptionChange change);
  std::optional<Message> marker(bool retained) const;
  void send_marker(TimePoint now);
  void take_marker(const std::string& payload, TimePoint now);
  void end_phase(TimePoint now);
  SubscriptionChange differences();

  Connection& connection_;
  std::vector<Subscription> wanted_;
  std::map<std::string, Subscription> in_place_;  // on this connection
  std::set<std::string> held_;
  Words flag_hiding_filters_;
  CopyFilter copies_;
  std::string marker_topic_;
  Readership readership_;
  std::uint64_t marker_ = 0;
  std::optional<std::string> probe_;  // while it is awaited

  ConnectionInfo info_;
  Phase phase_ = Phase::away;
  bool listening_ = false;
  TimePoint away_since_;
  bool may_hold_replays_;
  TimePoint last_heard_ = long_ago;
  std::size_t backlog_length_ = 0;
  int unanswered_ = 0;      // changes of subscriptions
  bool heard_old_ = false;  // since the last of those was asked for
  TimePoint phase_began_;
  TimePoint marker_deadline_ = never;
  int lost_to_marker_ = 0;  // connections in a row that ended while one was on its way
  bool marker_missed_ = false;
  bool session_failed_ = false;
};

}  // namespace signgate::mqtt
