#include "support/peer.hpp"

namespace signgate::test {

Peer::Peer(const TimePoint& now, const FakeBroker& other, config::Plant config,
           Duration wall_offset)
    : broker(now, &other),
      now_(now),
      config_(std::move(config)),
      wall_offset_(wall_offset),
      log_([this](Level, const std::string& line) { log_lines.push_back(line); }, Level::info,
           [this] { return now_; }) {
  config_.devices.clear();
  config_.groups.clear();
  config_.outputs.clear();
  broker.latency = other.latency;
}

void Peer::start() {
  gateway_ = std::make_unique<Gateway>(
      storage, broker, log_,
      gateway::Plant::Clocks{[this] { return now_; },
                             [this] { return WallTime(now_.time_since_epoch() + wall_offset_); }});
  plant().configure(config_);
}

void Peer::kill() {
  storage.crash();
  gateway_.reset();
  broker.kill_client();
}

bool Peer::has_caught_up() const {
  return is_running() && gateway_->plant.is_broker_connected() && broker.due() == never &&
         gateway_->bridge.due() == never;
}

void Peer::advance() {
  if (now_ < due()) return;
  storage.advance(now_);
  broker.advance();
  if (is_running()) plant().advance();
}

TimePoint Peer::due() const {
  return std::min({storage.due(), broker.due(), is_running() ? gateway_->plant.due() : never});
}

}  // namespace signgate::test
