#pragma once

#include <array>
#include <memory>

#include "base/log.hpp"
#include "bus/station.hpp"
#include "device/command_dispatcher.hpp"
#include "device/contact.hpp"
#include "device/family.hpp"
#include "device/host.hpp"
#include "device/idle_cache.hpp"

namespace signgate::device {

struct Fault {
  Error error;
  WallTime at;
};

/// One device of the plant: it joins a playlist, commands and a driver to a bus. Two state machines
/// say where it stands: Contact, whether it answers, and Progress, whether it has its lineup.
class Device final : public bus::Station, private logic::Observer {
 public:
  struct Environment {
    Host& host;
    Log& log;
    WallClock wall_clock;
    std::vector<Driver*>& drivers_on_bus;
    std::uint64_t& bus_revision;
  };

  struct Counters {
    std::uint64_t values = 0;
    std::uint64_t commands = 0;
    std::uint64_t frames = 0;
    std::uint64_t timeouts = 0;
    std::uint64_t errors = 0;
  };

  Device(config::Device config, config::Bus bus, const Family& family,
         const Environment& environment);
  ~Device() override;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  const config::Device& config() const { return config_; }
  /// Its port and address, which stay the same whatever the plant file calls it.
  std::string place() const;
  const Family& family() const { return family_; }
  const Playlist& playlist() const { return playlist_; }
  Playlist& playlist() { return playlist_; }
  const Lineup& lineup() const { return playlist_.lineup(); }
  const Driver& driver() const { return *driver_; }
  Driver& driver() { return *driver_; }
  Availability availability() const { return contact_.availability(); }
  const Counters& counters() const { return counters_; }
  const std::optional<Fault>& last_fault() const { return last_fault_; }
  /// Scaled values as they are published; none until read, and while the device is offline.
  const std::vector<std::optional<std::string>>& points() const { return points_; }
  /// Whether the sign may not have the right messages yet.
  bool is_behind() const;

  /// Follows the logic of a new plant file.
  void bind(const logic::Logic& logic, const logic::Scope& scope);
  void clock_was_set(const ClockSetting& setting);
  void set_broker_lost(bool lost);
  void submit(Request request, TimePoint now);
  bool was_overruled(const Request& repeat) const { return commands_.was_overruled(repeat); }
  void report(const Error& error);

  /// Brings the lineup up to date, and runs the timers. Call it before the bus asks for a frame.
  void advance(TimePoint now);
  TimePoint timers_due() const;

  /// Gives every waiting command its result, before the device goes away.
  void stop(const std::string& why, TimePoint now);

  const std::string& name() const override { return config_.name; }
  std::optional<bus::Transaction> next(Urgency urgency, TimePoint now) override;
  void finished(const bus::Outcome& outcome, TimePoint now) override;
  bool has_alarm() const override { return is_alarmed_ || driver_->must_hurry(); }
  TimePoint due() const override;
  Health health() const override;
  void link_changed(bool up, TimePoint now) override;
  void overhear(ByteView broadcast) override;

 private:
  enum class Progress {
    behind,   // the driver may have pages to change
    proving,  // it has none, but may want evidence from the sign
    settled,  // the sign has its lineup, as far as can be known
  };

  enum class Origin { probe, driver, command };

  struct InFlight {
    Step step;
    Origin origin;
    Urgency urgency;
    std::optional<TimePoint> parked_until;  // it waits for the disk, but not for ever
  };

  void values_taken(std::size_t count) override { counters_.values += count; }
  void value_changed() override;
  void condition_changed() override;
  void unreadable(const Error& error) override { report(error); }

  Context make_context();
  CommandDispatcher::Hooks command_hooks();
  void changed();
  void look_at_face(TimePoint now);
  void face_changed();
  void update_lineup(TimePoint now);
  void fall_behind();
  void invalidate();

  std::optional<InFlight> choose(Turn& turn);
  bool is_ready_to_leave(Turn& turn);
  void begin_change(TimePoint now);
  void driver_is_done(Urgency urgency, TimePoint now);
  void succeeded(const InFlight& done, const bus::Outcome& outcome, TimePoint now);
  void unanswered(const InFlight& done, TimePoint now);
  void note_availability(Availability before, std::string_view why_offline, TimePoint now);
  void point_read(std::size_t index, const logic::Reading& raw);

  config::Device config_;
  config::Bus bus_;
  const Family& family_;
  Environment environment_;
  IdleCache idle_cache_;
  Playlist playlist_;
  std::unique_ptr<Driver> driver_;
  CommandDispatcher commands_;
  FaceTracker face_tracker_;
  bool has_new_face_ = false;

  Contact contact_;
  Progress progress_ = Progress::behind;
  bool is_alarmed_ = false;  // an alarm is active, or has ended since the sign was last settled
  std::optional<InFlight> in_flight_;
  std::optional<InFlight> postponed_;  // behind the step that disowns the stored memory
  /// Words that are on their way to the sign get there before newer ones replace them, or a stream
  /// of new ones would keep the driver from ever finishing.
  std::optional<TimePoint> words_kept_until_;
  bus::ByUrgency<TimePoint> hold_off_until_{};  // after a failure, unless the lineup changes
  bus::ByUrgency<TimePoint> wake_times_{};

  std::vector<std::optional<std::string>> points_;
  Counters counters_;
  std::optional<Fault> last_fault_;
};

}  // namespace signgate::device
