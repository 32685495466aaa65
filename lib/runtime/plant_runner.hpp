#pragma once

#include <boost/asio/steady_timer.hpp>
#include <map>
#include <memory>

#include "gateway/plant.hpp"
#include "link/link.hpp"
#include "runtime/loop_lag.hpp"

namespace signgate::runtime {

/// Runs a plant on the event loop: its ports, and one timer for all that is due.
class PlantRunner final : public gateway::Listener {
 public:
  PlantRunner(boost::asio::io_context& loop, gateway::Plant& plant);

  /// Asks for a turn of the plant, after the handlers that are ready. Call it before anything that
  /// touches the plant, so that the time which that takes counts as lag.
  void wake() { wake_since(Clock::now()); }
  Duration lag() const { return lag_.longest(Clock::now()); }

  void plant_changed() override;

 private:
  struct Attachment {
    std::size_t fingerprint = 0;
    std::unique_ptr<link::Link> link;
  };

  void wake_since(TimePoint since);
  void take_turn();
  std::unique_ptr<link::Link> connect(gateway::Line& line);

  boost::asio::io_context& loop_;
  gateway::Plant& plant_;
  std::map<std::string, Attachment> attachments_;
  boost::asio::steady_timer timer_;
  TimePoint timer_set_for_ = never;
  std::optional<TimePoint> woken_;  // a turn is on its way
  LoopLag lag_;
};

}  // namespace signgate::runtime
