#pragma once

#include <deque>
#include <memory>

#include "base/wire_format.hpp"
#include "device/simulator.hpp"

namespace signgate::sim {

/// A serial line with simulated devices on it. Bytes take the time that the baud rate gives them.
/// It does no I/O.
class Wire {
 public:
  struct Drop {
    std::string name;
    std::unique_ptr<device::Simulator> simulator;
    bool powered = true;
  };

  explicit Wire(WireFormat format) : format_(format) {}

  Drop& add(std::string name, std::unique_ptr<device::Simulator> simulator);
  std::deque<Drop>& drops() { return drops_; }
  const WireFormat& format() const { return format_; }

  /// The gateway wrote these bytes, at `now` or at most `slack` before.
  void send(ByteView bytes, TimePoint now, Duration slack = 0s);

  /// The bytes that have reached the gateway by now.
  Bytes advance(TimePoint now);
  TimePoint due() const;

  bool echo = false;

 private:
  struct Burst {
    Bytes bytes;
    TimePoint began;
    TimePoint began_earliest;
    std::size_t delivered = 0;
  };

  void deliver_request(const Burst& request);

  WireFormat format_;
  std::deque<Drop> drops_;
  std::deque<Burst> requests_;
  std::deque<Burst> replies_;
  TimePoint request_end_ = long_ago;
  TimePoint request_end_earliest_ = long_ago;
  TimePoint reply_end_ = long_ago;
};

}  // namespace signgate::sim
