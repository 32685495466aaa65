#pragma once

#include <memory>

#include "base/slice.hpp"
#include "bus/scheduler.hpp"
#include "device/wire_delivery.hpp"

namespace signgate::gateway {

/// One bus with its devices. Whoever owns the port fills in `port` and reports its events.
class Line {
 public:
  struct Port {
    /// Returns how long after `now` the bytes were handed over.
    std::function<Duration(ByteView bytes, TimePoint now)> write;
    /// What has arrived and not been reported yet.
    std::function<Bytes()> read;
    std::function<void(const std::string& why)> reopen;
  };

  Line(config::Bus config, const device::Family& family, Log& log,
       bus::Scheduler::Observer observer);

  const config::Bus& config() const { return wire_.bus; }
  const bus::Scheduler& scheduler() const { return scheduler_; }
  const std::string& trouble() const { return trouble_; }
  using Stations = std::vector<std::unique_ptr<device::WireDelivery>>;
  const Stations& stations() const { return stations_; }

  device::Device& add(config::Device config, device::Host& host, WallClock wall_clock);
  /// Once it has its stored state.
  void add_to_scheduler(device::Device& device, TimePoint now);
  void remove(const device::Device& device);

  void attach(Port port) { port_ = std::move(port); }
  void opened(TimePoint now);
  void closed(const std::string& why, TimePoint now);
  void received(ByteView bytes, TimePoint now);

  /// Something has happened that may need the wire.
  void request_turn() { due_ = long_ago; }
  /// If its devices outlast the slice, it is due again at once, and the wire waits for them.
  void advance(Slice slice);
  TimePoint due() const { return due_; }

 private:
  Stations::iterator station_of(const device::Device& device);
  /// False if the slice was over first.
  bool advance_devices(Slice& slice, TimePoint now);

  device::Wire wire_;
  device::EmergencyBroadcast emergencies_{wire_};
  Log& log_;
  Port port_;
  Stations stations_;
  bus::Scheduler scheduler_;
  std::string trouble_;
  TimePoint due_ = long_ago;
  std::size_t advanced_ = 0;  // how many devices the last slice was enough for, if not for all
};

bus::Settings settings_of(const config::Bus& bus, const device::Family& family);

}  // namespace signgate::gateway
