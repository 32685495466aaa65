#pragma once

#include <boost/core/noncopyable.hpp>
#include <map>

#include "gateway/plant.hpp"
#include "sim/simulated_plant.hpp"
#include "sim/wire.hpp"

namespace signgate::sim {

/// Runs a plant on a fake clock, with simulated devices on its wires. Time jumps from one thing
/// that is due to the next, so an hour passes in milliseconds. `preview` and the tests derive from
/// it, and bring the plant with its input and its storage.
class Testbed : boost::noncopyable {
 public:
  explicit Testbed(WallTime start)
      : wall_offset(start.time_since_epoch() - now.time_since_epoch()) {}
  virtual ~Testbed() = default;

  /// The condition is asked after each step. False if the limit came first.
  bool run_until(const std::function<bool()>& condition, Duration limit = 10s) {
    constexpr int most_spins = 5000;
    const TimePoint end = now + std::max(limit, Duration());
    for (int spins = 0;; ++spins) {
      const TimePoint before = now;
      step();
      if (condition()) return true;
      const TimePoint next = due();
      if (now > end || (next > now && now == end)) return false;
      if (next > before) spins = 0;
      if (spins > most_spins)
        throw std::runtime_error("the gateway spins without letting time pass");
      now = std::clamp(next, now, end);
    }
  }

  void run_for(Duration duration) {
    run_until([] { return false; }, duration);
  }

  Wire& wire(const std::string& bus) { return wires_.at(bus); }

  TimePoint now = TimePoint(1000h);
  Duration wall_offset;

 protected:
  WallTime wall_time() const { return WallTime(now.time_since_epoch() + wall_offset); }

  /// Gives the line its port, still closed. The wire and its devices outlast reloads and restarts.
  void attach(gateway::Line& line, const config::Plant& config) {
    const std::string bus = line.config().name;
    const auto [entry, is_new] = wires_.try_emplace(bus, line.config().wire);
    if (is_new) populate(entry->second, line.config(), config);
    const auto write_now = [this, bus](ByteView bytes, TimePoint planned) {
      write(bus, bytes);
      return now - planned;
    };
    line.attach({.write = write_now,
                 .read = [this, bus] { return read(bus); },
                 .reopen = [this, bus](const std::string&) { reopen(bus); }});
  }

  /// Null if no plant runs, or it has no such bus.
  gateway::Line* line(const std::string& bus) const {
    return running_ != nullptr ? running_->find_line(bus) : nullptr;
  }

  void deliver_replies() {
    for (const auto& [bus, wire] : wires_) {
      const Bytes bytes = read(bus);
      if (!bytes.empty() && line(bus) != nullptr) line(bus)->received(bytes, now);
    }
  }

  TimePoint wires_due() const {
    TimePoint due = never;
    for (const auto& [bus, wire] : wires_) due = std::min(due, wire.due());
    return due;
  }

  /// Does all that is due now.
  virtual void step() {
    deliver_replies();
    if (running_ != nullptr) running_->advance();
  }

  virtual TimePoint due() const {
    return std::min(wires_due(), running_ != nullptr ? running_->due() : never);
  }

  // A port's calls, in which a test may make faults.
  virtual void write(const std::string& bus, ByteView bytes) { wire(bus).send(bytes, now); }
  virtual Bytes read(const std::string& bus) { return wire(bus).advance(now); }
  virtual void reopen(const std::string& /*bus*/) {}

  gateway::Plant* running_ = nullptr;
  std::map<std::string, Wire> wires_;  // by bus
};

}  // namespace signgate::sim
