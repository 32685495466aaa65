#pragma once

#include <boost/core/noncopyable.hpp>
#include <map>

#include "gateway/plant.hpp"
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
  bool run_until(const std::function<bool()>& condition, Duration limit = 10s);
  void run_for(Duration duration);
  Wire& wire(const std::string& bus) { return wires_.at(bus); }

  TimePoint now = TimePoint(1000h);
  Duration wall_offset;

 protected:
  WallTime wall_time() const { return WallTime(now.time_since_epoch() + wall_offset); }
  /// Gives the line its port, still closed. The wire and its devices outlast reloads and restarts.
  void attach(gateway::Line& line, const config::Plant& config);
  /// Null if no plant runs, or it has no such bus.
  gateway::Line* line(const std::string& bus) const;
  void deliver_replies();
  TimePoint wires_due() const;

  /// Does all that is due now.
  virtual void step();
  virtual TimePoint due() const;

  // A port's calls, in which a test may make faults.
  virtual void write(const std::string& bus, ByteView bytes) { wire(bus).send(bytes, now); }
  virtual Bytes read(const std::string& bus) { return wire(bus).advance(now); }
  virtual void reopen(const std::string& /*bus*/) {}

  gateway::Plant* running_ = nullptr;
  std::map<std::string, Wire> wires_;  // by bus
};

}  // namespace signgate::sim
