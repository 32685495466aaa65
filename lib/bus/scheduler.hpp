#pragma once

#include <array>
#include <list>
#include <optional>
#include <vector>

#include "base/log.hpp"
#include "base/wire_format.hpp"
#include "bus/echo_filter.hpp"
#include "bus/station.hpp"
#include "bus/wire_share.hpp"

namespace signgate::bus {

struct Settings {
  std::string name;
  WireFormat wire;
  Duration response_timeout = 100ms;
  int retries = 2;
  Duration gap{};
  bool echo = false;
  Bytes heartbeat_frame;  // empty for none
  Duration heartbeat = 500ms;
  Duration opening_silence = 400ms;  // outlasts a pause that the last owner of the wire began
};

struct Counters {
  std::uint64_t frames = 0;
  std::uint64_t retries = 0;
  std::uint64_t timeouts = 0;
  std::uint64_t bytes_sent = 0;
  std::uint64_t bytes_received = 0;
  Duration busy{};
};

/// A frame, or the lack of one, for people who watch the bus.
struct FrameEvent {
  enum class Kind { sent, received, timeout };

  Kind kind;
  std::string_view bus;
  std::string_view device;  // empty for the heartbeat
  ByteView bytes;
  std::string_view meaning;
};

inline std::string_view name_of(FrameEvent::Kind kind) {
  return std::array{"sent", "received", "timeout"}.at(static_cast<std::size_t>(kind));
}

/// Decides what goes on one wire and when. Nothing is queued: when the wire is free it asks the
/// stations for a frame, by the table in choose(), and one frame is in flight at a time. It does no
/// I/O: it takes events and the time, and returns bytes to write.
class Scheduler {
 public:
  using Observer = std::function<void(const FrameEvent&)>;

  Scheduler(Settings settings, Log& log, Observer observer = {});

  void add(Station& station, TimePoint now);
  void remove(const Station& station);

  void link_up(TimePoint now);
  void link_down(TimePoint now);
  void received(ByteView bytes, TimePoint now);

  /// The bytes to write now, if any. Call it after any event, and at due().
  std::optional<Bytes> advance(TimePoint now);

  bool has_heard_echo() const { return echo_.seen(); }
  bool has_frame_in_flight() const { return flight_.has_value(); }
  /// Whether advance() would give up on a reply. That may be in the port by now, unread.
  bool is_reply_overdue(TimePoint now) const { return flight_ && now >= flight_->deadline; }

  /// The write came this much later than the `now` it was planned for.
  void delayed(Duration delay);

  TimePoint due() const;

  /// True once for each long spell in which a device is dead and none answers: some
  /// adapters go mute until they are reopened.
  bool wants_reopening(TimePoint now);

  bool is_up() const { return link_ == LinkState::up; }
  const Counters& counters() const { return counters_; }

 private:
  enum class LinkState { down, opening, up };
  enum class Traffic { emergencies, alarms, commands, probes, checks, polls, values };

  // Each station's alarms are the next frame while they keep to their part of this.
  static constexpr double all_alarm_shares = 0.25;
  static constexpr Duration alarm_burst = 200ms;

  struct Job {
    Transaction transaction;
    Urgency urgency;
    bool is_alarm = false;  // and not a routine change of pages
    bool probes_dead = false;
    int attempts = 0;
    int echoes_owed = 0;
    bool unanswered = false;
  };

  /// A station, and what the scheduler keeps for it.
  struct Member {
    Station* station;
    std::optional<Job> job;  // in flight, or waiting for another attempt
    int frames_in_turn = 0;
    WireShare alarm_share{all_alarm_shares, alarm_burst};

    bool goes_first(TimePoint now) const {
      return station->has_alarm() && now >= alarm_share.allowed_at();
    }
  };

  struct Flight {
    Member* member;
    TimePoint started;
    TimePoint last_bit;
    TimePoint deadline;
    Bytes received;
    Bytes unsent;  // what follows an interruption
  };

  void divide_alarm_share();
  Member* choose(TimePoint now);
  TimePoint share_allowed_at(Traffic traffic) const;
  Member* ask_for(Traffic traffic, TimePoint now);
  Member* ask_for_commands(TimePoint now);
  Member* ask(Urgency urgency, TimePoint now,
              const std::function<bool(const Member&)>& is_eligible = {});
  static int most_frames_in_turn(const Member& member);
  Member* probe_dead_station(TimePoint now);
  Bytes transmit(Member& member, TimePoint now);
  Duration time_for_reply(const Transaction& transaction) const;
  Bytes resume(TimePoint now);
  Bytes send_heartbeat(TimePoint now);
  void strip_echo(Flight& flight);
  void answered(Match match, TimePoint now);
  void deadline_passed(TimePoint now);
  Member& end_flight(TimePoint quiet_from, TimePoint now);
  void charge(Member& member, TimePoint started, Duration used, TimePoint now);
  void retry_or_give_up(Member& member, bool safe_to_repeat, TimePoint now);
  void give_up_outdated_retries(TimePoint now);
  void finish(Member& member, Outcome::Kind kind, Bytes reply, TimePoint now);
  void warn_about_echo();
  bool any_station(Station::Health health) const;
  bool any_alive() const;
  void report(FrameEvent::Kind kind, const Member* member, ByteView bytes) const;

  Settings settings_;
  Log& log_;
  Observer observer_;
  Counters counters_;
  EchoFilter echo_;
  bool echo_warned_ = false;

  std::list<Member> members_;
  ByUrgency<std::vector<Member*>> turns_;  // the longest unserved first
  std::optional<Flight> flight_;
  LinkState link_ = LinkState::down;
  TimePoint free_at_ = long_ago;
  TimePoint last_bit_ = long_ago;
  TimePoint last_answer_ = long_ago;
  Duration mute_limit_;
  bool idle_ = false;  // every station was asked after the last event, and had nothing
  bool commands_turn_ = false;

  WireShare command_share_{0.5, 100ms};  // alarms and commands together
  WireShare poll_share_{0.25, 200ms};
  WireShare check_share_{0.025, 60ms};
  WireShare probe_share_{0.035, 0ms};
};

}  // namespace signgate::bus
