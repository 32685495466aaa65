#pragma once

#include <deque>
#include <unordered_map>

#include "families/registry.hpp"
#include "gateway/line.hpp"
#include "gateway/listener.hpp"
#include "gateway/state_keeper.hpp"

namespace signgate::gateway {

/// A variable, or a message's condition: something that takes readings.
struct Input {
  enum class Kind { variable, condition };

  device::Device* device;
  Kind kind;
  std::size_t index;
  const config::Source* source;
};

/// All buses and devices, without any I/O: events go in, and advance() does what is due.
class Plant final : private device::Host {
 public:
  Plant(const families::Registry& registry, store::Storage& storage, Log& log,
        WallClock wall_clock);
  ~Plant() override = default;
  Plant(const Plant&) = delete;
  Plant& operator=(const Plant&) = delete;

  void add_listener(Listener& listener) { listeners_.push_back(&listener); }
  void remove_listener(Listener& listener) { std::erase(listeners_, &listener); }

  /// Takes a checked plant file. Buses and devices whose entries are the same run on untouched.
  void configure(config::Plant config, TimePoint now);

  /// Without its devices, which hold their own entries.
  const config::Plant& config() const { return config_; }
  const std::vector<std::unique_ptr<Line>>& lines() const { return lines_; }
  const std::vector<device::Device*>& devices() const { return devices_; }
  device::Device* find(const std::string& name) const;
  const std::vector<Input>& inputs() const { return inputs_; }
  StateKeeper& keeper() { return keeper_; }
  const StateKeeper& keeper() const { return keeper_; }
  Log& log() { return log_; }
  WallTime wall_time() const { return wall_clock_(); }

  /// An unreadable value is reported on the device, with `origin` for where it came from.
  void feed(const Input& input, const device::Reading& reading, std::string_view origin,
            TimePoint now);

  /// The names of the devices that a name stands for: itself, or its group's members.
  Words recipients(const std::string& target) const;
  /// Each recipient gives one result; an unknown target gives one too.
  void submit(const std::string& target, const device::Request& request, TimePoint now);
  void reject(const std::string& target, const device::Request& request, const Error& error);

  void set_broker_connected(bool connected, TimePoint now);
  bool is_broker_connected() const { return broker_connected_; }

  void advance(TimePoint now);
  TimePoint due() const;

  /// Ends all commands and has everything stored. Call advance() until is_stopped().
  void stop(TimePoint now);
  bool is_stopped() const { return held_.empty() && (keeper_.is_idle() || !keeper_.is_healthy()); }

 private:
  struct Held {
    std::string device;
    device::Request request;
    device::Verdict verdict;
    StateKeeper::Ticket ticket;
    TimePoint until;
  };

  void changed(device::Device& device) override;
  void point_changed(device::Device& device, std::size_t point) override;
  void finished(device::Device& device, const device::Request& request,
                const device::Verdict& verdict) override;
  void save(device::Device& device, Haste haste) override;
  bool saved(const device::Device& device) const override;

  void remove_outdated(const config::Plant& next, TimePoint now);
  Line& line_for(const config::Bus& bus, const device::Family& family);
  void index_inputs();
  void pass_on_points(TimePoint now);
  void release_results(TimePoint now);

  const families::Registry& registry_;
  Log& log_;
  WallClock wall_clock_;
  StateKeeper keeper_;
  config::Plant config_;
  std::vector<Listener*> listeners_;
  std::vector<std::unique_ptr<Line>> lines_;
  std::vector<device::Device*> devices_;
  std::unordered_map<std::string, device::Device*> by_name_;
  std::unordered_map<const device::Device*, Line*> line_of_;
  std::vector<Input> inputs_;
  std::unordered_multimap<std::string, Input> fed_by_point_;
  std::vector<std::pair<device::Device*, std::size_t>> changed_points_;
  std::deque<Held> held_;  // results that wait for their change to be on disk
  bool broker_connected_ = false;
  bool broker_lost_ = false;
  TimePoint broker_lost_at_ = never;
  bool stopping_ = false;
};

}  // namespace signgate::gateway
