#pragma once

#include <memory>

#include "base/error.hpp"
#include "config/plant.hpp"
#include "sim/wire.hpp"

namespace boost::asio {
class io_context;
}

namespace signgate::sim {

/// Offers a wire to a gateway: as a pty linked at the bus's path, or as its serial server.
class Port {
 public:
  struct Events {
    std::function<void(ByteView bytes, TimePoint at)> heard;
    std::function<void()> advanced;  // the devices may have changed
  };

  static Result<std::unique_ptr<Port>> open(boost::asio::io_context& loop, const config::Bus& bus,
                                            Wire& wire, Events events);
  virtual ~Port() = default;

  /// Call this often. Bytes are taken to have arrived after the last call that found none waiting.
  virtual void tick() = 0;
};

}  // namespace signgate::sim
