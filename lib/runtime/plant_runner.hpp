#pragma once

#include <array>
#include <boost/asio/steady_timer.hpp>
#include <map>
#include <memory>

#include "gateway/plant.hpp"
#include "link/link.hpp"

namespace signgate::runtime {

/// The longest that work has waited for the event loop, over the last minute.
class LoopLag {
 public:
  void note(Duration lag, TimePoint now) {
    const std::int64_t period = period_of(now);
    Worst& worst = worst_.at(period % periods);
    worst = {period, worst.period == period ? std::max(worst.lag, lag) : lag};
  }

  Duration longest(TimePoint now) const {
    Duration longest{};
    for (const Worst& worst : worst_) {
      if (worst.period > period_of(now) - periods) longest = std::max(longest, worst.lag);
    }
    return longest;
  }

 private:
  struct Worst {
    std::int64_t period = 0;
    Duration lag{};
  };

  static constexpr int periods = 13;  // twelve whole ones, and the one that has begun
  static std::int64_t period_of(TimePoint time) { return time.time_since_epoch() / 5s; }

  std::array<Worst, periods> worst_;
};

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
