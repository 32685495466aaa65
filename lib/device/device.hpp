#pragma once

#include <boost/core/noncopyable.hpp>
#include <memory>

#include "base/log.hpp"
#include "device/command_dispatcher.hpp"
#include "device/contact.hpp"
#include "device/face_tracker.hpp"
#include "device/family.hpp"
#include "device/width_watch.hpp"

namespace signgate::device {

class Device;

/// What a device needs from the gateway. None of these may call back into a device.
class Host {
 public:
  virtual ~Host() = default;

  /// Its published state is out of date, and it may have work for its bus.
  virtual void changed(Device& device) = 0;
  virtual void point_changed(Device& device, std::size_t point) = 0;
  virtual void page_changed(Device& device, const FaceChange& change) = 0;
  virtual void due_changed(Device& /*device*/, const DueChange& /*change*/) {}
  virtual void finished(Device& device, const Request& request, const Verdict& verdict) = 0;

  enum class SaveWhen { later, soon, now };
  /// Asks for its state to be stored.
  virtual void save(Device& device, SaveWhen when) = 0;
  enum class Saved { not_yet, yes, failed };
  /// Of all that it asked to store `now`.
  virtual Saved saved(const Device& device) const = 0;
};

struct Fault {
  Error error;
  WallTime at;
};

/// How a device is reached. It owns the Device, brings it to its lineup, and tells it how far that
/// has got.
class Delivery : boost::noncopyable {
 public:
  enum class Cause { value, command, pages };

  virtual ~Delivery() = default;

  virtual const Wire* wire() const { return nullptr; }
  /// Where the physical device is, which stays the same whatever the plant file calls it.
  virtual std::string place() const = 0;
  virtual Availability availability() const = 0;
  /// There may be something to deliver.
  virtual void wake(Cause cause) = 0;
};

/// One device of the plant, however it is reached: what it should show (its playlist), what it has
/// been told to do (its commands), and what it is known to show (its driver and its face).
class Device final : private logic::Observer, boost::noncopyable {
 public:
  struct Environment {
    Host& host;
    Log& log;
    WallClock wall_clock;
  };

  struct Counters {
    std::uint64_t values = 0;
    std::uint64_t commands = 0;
    std::uint64_t frames = 0;
    std::uint64_t timeouts = 0;
    std::uint64_t errors = 0;
  };

  Device(config::Device config, Delivery& delivery, const Environment& environment);

  const config::Device& config() const { return config_; }
  const std::string& name() const { return config_.name; }
  std::string place() const { return delivery_.place(); }
  const Family& family() const { return *config_.family; }
  const Playlist& playlist() const { return playlist_; }
  Playlist& playlist() { return playlist_; }
  const Lineup& lineup() const { return playlist_.lineup(); }
  const Driver& driver() const { return *driver_; }
  Driver& driver() { return *driver_; }
  Availability availability() const { return delivery_.availability(); }
  const Counters& counters() const { return counters_; }
  const std::optional<Fault>& last_fault() const { return last_fault_; }
  /// Scaled values as they are published; none until read, and while the device is offline.
  const std::vector<std::optional<std::string>>& points() const { return points_; }
  /// Whether the sign may not have the right messages yet.
  bool is_behind() const;

  /// Follows the logic of a new plant file. Returns the notices that it can no longer show.
  std::vector<RefusedNotice> bind(const logic::Logic& logic, const logic::Scope& scope);
  void clock_was_set(const ClockSetting& setting);
  void set_broker_lost(bool lost);
  void submit(Request request, TimePoint now);
  bool was_overruled(const Request& repeat) const { return commands_.was_overruled(repeat); }
  void report(const Error& error);

  /// Brings the lineup up to date, and runs the timers. Call it before anything is delivered.
  void advance(TimePoint now);
  TimePoint timers_due() const;

  /// Gives every waiting command its result, before the device goes away.
  void stop(const std::string& why, TimePoint now);

  // The rest is for its delivery.

  enum class Progress {
    behind,   // the driver may have pages to change
    proving,  // it has none, but may want evidence from the sign
    settled,  // the sign has its lineup, as far as can be known
  };
  Progress progress() const { return progress_; }
  void set_progress(Progress progress) { progress_ = progress; }
  /// New pages have begun to go out.
  void begin_change(TimePoint now);
  /// All has gone out, so the commands that wait for that get their results.
  void settle(TimePoint now);
  /// Contact was lost or is new.
  void invalidate();
  void availability_changed(std::string_view why_offline, TimePoint now);
  void face_changed();
  /// An alarm is active, or has ended since the sign was last settled.
  bool is_alarmed() const { return is_alarmed_; }
  CommandDispatcher& commands() { return commands_; }
  Counters& counters() { return counters_; }

 private:
  void values_taken(std::size_t count) override { counters_.values += count; }
  void value_changed() override;
  void condition_changed() override;
  void unreadable(const Error& error) override { report(error); }

  Context make_context();
  CommandDispatcher::Hooks command_hooks();
  void changed();
  void look_at_face(TimePoint now);
  void update_lineup(TimePoint now);
  void fall_behind();
  void point_read(std::size_t index, const logic::Reading& raw);

  config::Device config_;
  Environment environment_;
  Delivery& delivery_;
  Playlist playlist_;
  std::unique_ptr<Driver> driver_;
  CommandDispatcher commands_;
  FaceTracker face_tracker_;
  WidthWatch width_watch_;
  bool has_new_face_ = false;

  Progress progress_ = Progress::behind;
  bool is_alarmed_ = false;
  /// Words that are on their way to the sign get there before newer ones replace them, or a stream
  /// of new ones would keep the driver from ever finishing.
  std::optional<TimePoint> words_kept_until_;
  std::vector<std::optional<std::string>> points_;
  Counters counters_;
  std::optional<Fault> last_fault_;
};

}  // namespace signgate::device
