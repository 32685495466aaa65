#pragma once

#include "runtime/mqtt_bridge.hpp"
#include "support/fake_broker.hpp"
#include "support/memory_storage.hpp"

namespace signgate::test {

/// One run of a gateway's process.
struct Gateway {
  Gateway(store::Storage& storage, FakeBroker& broker, Log& log, gateway::Plant::Clocks clocks)
      : plant(storage, log, std::move(clocks)), malformed(log), bridge(plant, broker, malformed) {}

  gateway::Plant plant;
  sparkplug::MalformedCounter malformed;
  runtime::MqttBridge bridge;
};

/// A further gateway on a rig's broker, with a clock and a disk of its own, and no wires.
class Peer {
 public:
  Peer(const TimePoint& now, const FakeBroker& other, config::Plant config, Duration wall_offset);

  void start();
  void kill();
  bool is_running() const { return gateway_ != nullptr; }
  gateway::Plant& plant() { return gateway_->plant; }
  bool has_caught_up() const;

  void advance();
  TimePoint due() const;

  MemoryStorage storage;
  FakeBroker broker;
  Words log_lines;

 private:
  const TimePoint& now_;
  config::Plant config_;
  Duration wall_offset_;
  Log log_;
  std::unique_ptr<Gateway> gateway_;
};

}  // namespace signgate::test
