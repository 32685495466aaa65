#pragma once

#include <array>
#include <memory>

#include "base/log.hpp"
#include "bus/station.hpp"
#include "device/command_lane.hpp"
#include "device/family.hpp"

namespace signgate::device {

class Device;

/// What a device needs from the gateway. Only saved() may be answered from inside a call; the rest
/// must not call back into any device.
class Host {
 public:
  virtual ~Host() = default;

  /// Its published state is out of date, and it may have work for its bus.
  virtual void changed(Device& device) = 0;
  virtual void point_changed(Device& device, std::size_t point) = 0;
  virtual void finished(Device& device, const Request& request, const Verdict& verdict) = 0;

  enum class Haste { batch, soon, now };
  /// Asks for its state to be stored.
  virtual void save(Device& device, Haste haste) = 0;
  /// Whether all that it asked to store `now` is on disk, or never will be.
  virtual bool saved(const Device& device) const = 0;
};

enum class Availability { unknown, online, offline };
std::string_view name_of(Availability availability);

/// One device of the plant: its wanted state, its commands and its driver, and whether it answers.
class Device final : public bus::Station {
 public:
  struct Surroundings {
    Host& host;
    Log& log;
    WallClock wall_clock;
    std::vector<Driver*>& drivers_on_bus;
  };

  struct Counters {
    std::uint64_t values = 0;
    std::uint64_t commands = 0;
    std::uint64_t frames = 0;
    std::uint64_t timeouts = 0;
    std::uint64_t errors = 0;
  };

  struct Fault {
    Error error;
    WallTime at;
  };

  Device(config::Device config, config::Bus bus, const Family& family,
         const Surroundings& surroundings);
  ~Device() override;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  const config::Device& config() const { return config_; }
  const Family& family() const { return family_; }
  const Wanted& wanted() const { return wanted_; }
  Wanted& wanted() { return wanted_; }
  const Driver& driver() const { return *driver_; }
  Driver& driver() { return *driver_; }
  Availability availability() const { return availability_; }
  const Counters& counters() const { return counters_; }
  const std::optional<Fault>& last_fault() const { return last_fault_; }
  /// Scaled values as they are published; none until read, and while the device is offline.
  const std::vector<std::optional<std::string>>& points() const { return points_; }
  /// Whether the sign may not have the right messages yet.
  bool is_behind() const {
    return settled_revision_ != wanted_.revision() || driver_->is_mending();
  }

  Result<> set_variable(std::size_t index, const Reading& reading, TimePoint now);
  Result<> set_condition(std::size_t message, const Reading& reading);
  void set_broker_lost(bool lost);
  void submit(Request request, TimePoint now);
  void report(const Error& error);

  /// Timers that run whether or not the wire is free.
  void advance(TimePoint now);
  TimePoint timers_due() const;

  /// Gives every waiting command its result, before the device goes away.
  void stop(const std::string& why, TimePoint now);

  const std::string& name() const override { return config_.name; }
  std::optional<bus::Transaction> next(Urgency urgency, TimePoint now) override;
  void finished(const bus::Outcome& outcome, TimePoint now) override;
  TimePoint due() const override;
  Health health() const override;
  void link_changed(bool up, TimePoint now) override;
  void overhear(ByteView broadcast, TimePoint now) override;

 private:
  enum class Origin { probe, driver, command };

  struct Underway {
    Step step;
    Origin origin;
    Urgency urgency;
    std::optional<TimePoint> parked_until;  // it waits for the disk, but not for ever
  };

  /// After a refusal or a timeout, the same urgency rests unless the wanted messages change.
  struct Rest {
    TimePoint until = long_ago;
    std::uint64_t revision = 0;
  };

  Context make_context(const Surroundings& surroundings);
  CommandLane::Hooks lane_hooks();
  std::optional<Underway> choose(Turn& turn);
  std::optional<Underway> choose_command(Turn& turn);
  std::optional<Step> ask_driver(Turn& turn);
  bool resting(Turn& turn) const;
  void succeeded(const Underway& done, const bus::Outcome& outcome, TimePoint now);
  void unanswered(const Underway& done, TimePoint now);
  void set_availability(Availability availability, std::string_view why, TimePoint now);
  void flush_commands(const Error& why, TimePoint now);
  void wanted_touched();
  void point_read(std::size_t index, const Reading& raw);

  config::Device config_;
  config::Bus bus_;
  const Family& family_;
  Surroundings surroundings_;
  Wanted wanted_;
  std::unique_ptr<Driver> driver_;
  CommandLane alarm_lane_;  // raise and lower never wait behind other commands
  CommandLane lane_;

  std::optional<Underway> underway_;
  Availability availability_ = Availability::unknown;
  bool in_step_ = false;  // no earlier reply can still arrive
  bool missed_ = false;   // its last transaction went unanswered
  TimePoint next_probe_ = long_ago;
  std::uint64_t alarms_done_revision_ = 0;
  std::uint64_t settled_revision_ = 0;
  std::uint64_t seen_revision_ = 0;
  std::uint64_t seen_value_revision_ = 0;
  std::array<Rest, 5> rests_;
  std::array<TimePoint, 5> wakes_{};

  std::vector<std::optional<std::string>> points_;
  Counters counters_;
  std::optional<Fault> last_fault_;
};

}  // namespace signgate::device
