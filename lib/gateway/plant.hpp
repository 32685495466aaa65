#pragma once

#include <unordered_map>

#include "config/plant.hpp"
#include "device/command.hpp"
#include "device/family.hpp"
#include "gateway/history_recorder.hpp"
#include "gateway/line.hpp"
#include "gateway/listener.hpp"
#include "gateway/plant_target.hpp"
#include "gateway/wireless_devices.hpp"
#include "state/held_results.hpp"

namespace signgate::gateway {

class Plant;

/// It needs no wire, so it is done at once, and returns its result's data.
using PlantCommand = device::CommandOf<Result<Json>(Plant&, const device::Request&,
                                                    const Json& arguments, TimePoint now)>;

/// Those on `plant/cmd/`, with this plant file.
std::vector<PlantCommand> commands_of(const config::Plant& plant);

/// The signals, the logic, and all buses and devices, without any I/O. An event only takes note,
/// and makes the plant due; advance() then does the work in slices. Whatever speaks to the outside
/// is a Listener.
class Plant final : private device::Host {
 public:
  struct Clocks {
    SteadyClock steady = Clock::now;
    WallClock wall = [] { return std::chrono::system_clock::now(); };
  };

  Plant(store::Storage& storage, Log& log, Clocks clocks);
  ~Plant() override;

  void add_listener(Listener& listener);

  /// Takes a checked plant file. Buses and devices whose entries are the same run on untouched.
  void configure(config::Plant config);

  /// Without its devices, which hold their own entries.
  const config::Plant& config() const { return config_; }
  const std::vector<std::unique_ptr<Line>>& lines() const { return lines_; }
  const std::vector<device::Device*>& devices() const { return devices_; }
  device::Device* find(const std::string& name) const { return value_at(by_name_, name); }
  Line* find_line(const std::string& bus) const;
  const WirelessDevices& wireless() const { return wireless_; }
  logic::Logic& logic() { return *logic_; }
  const logic::Logic& logic() const { return *logic_; }
  logic::AlarmList& alarms() { return memory_.alarms; }
  const logic::AlarmList& alarms() const { return memory_.alarms; }
  PlantTarget& target() { return target_; }
  const PlantTarget& target() const { return target_; }
  state::StateKeeper& keeper() { return keeper_; }
  const state::StateKeeper& keeper() const { return keeper_; }
  HistoryRecorder& history() { return history_; }
  Log& log() { return log_; }
  TimePoint now() const { return steady_clock_(); }
  WallTime wall_time() const { return clock_.wall_time(now()); }
  const Timekeeper& clock() const { return clock_; }

  /// Whether the name stands for the plant itself.
  bool is_own_name(const std::string& target) const;
  /// The names of the devices that a name stands for: itself, or its group's members.
  Words recipients(const std::string& target) const;
  /// Each recipient gives one result; an unknown target gives one too.
  void submit(const std::string& target, const device::Request& request, TimePoint now);
  void reject(const std::string& target, const device::Request& request, const Error& error);

  void set_broker_connected(bool connected, TimePoint now);
  bool is_broker_connected() const { return broker_ == Broker::connected; }
  /// After a restart the signs are left alone for a moment, until it is known what has ended.
  void stop_waiting_for_broker() { lines_wait_until_ = long_ago; }

  /// Outputs rest until the broker has said what holds now, or is known to be lost.
  TimePoint outputs_wait_until() const { return outputs_wait_until_; }

  /// One turn: a slice each of input, buses and storing. If work is left, it is due at once.
  void advance();
  TimePoint due() const;

  /// Ends all commands, and leaves the buses alone. What still comes in is taken and stored.
  void stop();
  bool has_results_to_give() const { return !held_.is_empty(); }
  bool is_stored() const { return keeper_.is_idle() || !keeper_.is_healthy(); }

 private:
  enum class Broker {
    connected,
    away,
    lost,  // away for longer than `lost_after`, which the signs may show
  };

  /// From the broker, or from other gateways.
  static constexpr Duration time_for_answers = 500ms;

  void changed(device::Device& device) override;
  void point_changed(device::Device& device, std::size_t point) override;
  void page_changed(device::Device& device, const device::FaceChange& change) override {
    history_.note(device, change);
  }
  void due_changed(device::Device& device, const device::DueChange& change) override {
    history_.note(device, change, now());
  }
  void finished(device::Device& device, const device::Request& request,
                const device::Verdict& verdict) override;
  void save(device::Device& device, SaveWhen when) override;
  Saved saved(const device::Device& device) const override;

  void remove_outdated(const config::Plant& next, TimePoint now);
  std::vector<device::Device*> add_devices(config::Plant& next);
  Line& line_for(const config::Bus& bus, const device::Family& family);
  void request_turn(const device::Device& device);
  void tell_frame(const bus::FrameEvent& event);
  void make_logic(TimePoint now);
  WallClock wall_clock() const;
  void follow_clock(TimePoint now);
  void set_broker_lost(bool lost);
  void release_outputs(TimePoint at);
  void pass_on_points(TimePoint now);
  void run_own(const device::Request& request, TimePoint now);
  void pass_on_alarms();
  void advance_lines();
  void release_results();
  void tell_result(const std::string& target, const device::Request& request,
                   const device::Verdict& verdict);

  Log& log_;
  SteadyClock steady_clock_;
  Timekeeper clock_;
  logic::Memory memory_;
  state::StateKeeper keeper_;
  config::Plant config_;
  std::vector<PlantCommand> commands_;
  std::vector<Listener*> listeners_;
  std::vector<std::unique_ptr<Line>> lines_;
  std::size_t next_line_ = 0;
  WirelessDevices wireless_;
  std::vector<device::Device*> devices_;
  std::unordered_map<std::string, device::Device*> by_name_;
  std::unordered_map<const device::Device*, Line*> line_of_;  // of those on a bus
  std::unique_ptr<logic::Logic> logic_;
  PlantTarget target_;
  HistoryRecorder history_;
  std::uint64_t alarms_revision_ = 0;  // that the signs and listeners know of
  std::vector<std::pair<std::string, logic::Reading>> point_readings_;
  state::HeldResults held_;
  Broker broker_ = Broker::away;
  TimePoint broker_lost_at_ = never;
  TimePoint lines_wait_until_ = long_ago;
  TimePoint outputs_wait_until_ = never;
  bool stopping_ = false;
};

}  // namespace signgate::gateway
