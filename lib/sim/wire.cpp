#include "sim/wire.hpp"

namespace signgate::sim {
namespace {

constexpr std::size_t most_bursts = 1024;
// A UART hands over what it has received a few bytes at a time.
constexpr std::size_t bytes_per_delivery = 8;

}  // namespace

Wire::Drop& Wire::add(std::string name, std::unique_ptr<device::Simulator> simulator) {
  return drops_.emplace_back(Drop{std::move(name), std::move(simulator)});
}

void Wire::send(ByteView bytes, TimePoint now, Duration slack) {
  if (requests_.size() >= most_bursts) return;
  const Burst& burst = requests_.emplace_back(Burst{Bytes(bytes), std::max(now, request_end_),
                                                    std::max(now - slack, request_end_earliest_)});
  request_end_ = burst.began + format_.time_of(bytes.size());
  request_end_earliest_ = burst.began_earliest + format_.time_of(bytes.size());
}

Bytes Wire::advance(TimePoint now) {
  Bytes arrived;
  for (; !requests_.empty() &&
         requests_.front().began + format_.time_of(requests_.front().bytes.size()) <= now;
       requests_.pop_front()) {
    deliver_request(requests_.front());
    if (echo) arrived += requests_.front().bytes;
  }
  for (; !replies_.empty(); replies_.pop_front()) {
    Burst& reply = replies_.front();
    for (; reply.delivered < reply.bytes.size() &&
           reply.began + format_.time_of(reply.delivered + 1) <= now;
         ++reply.delivered)
      arrived += reply.bytes[reply.delivered];
    if (reply.delivered < reply.bytes.size()) break;
  }
  return arrived;
}

void Wire::deliver_request(const Burst& request) {
  for (std::size_t at = 0; at < request.bytes.size(); ++at) {
    const Duration sent = format_.time_of(at + 1);
    const device::Heard heard{request.bytes[at], request.began + format_.time_of(at),
                              request.began + sent, request.began_earliest + sent};
    for (Drop& drop : drops_) {
      Bytes reply = drop.powered ? drop.simulator->hear(heard) : "";
      if (reply.empty() || replies_.size() >= most_bursts) continue;
      const TimePoint began = std::max(heard.ended + drop.simulator->turnaround(), reply_end_);
      reply_end_ = began + format_.time_of(reply.size());
      replies_.push_back({std::move(reply), began});
    }
  }
}

TimePoint Wire::due() const {
  TimePoint due = never;
  if (!requests_.empty())
    due = requests_.front().began + format_.time_of(requests_.front().bytes.size());
  if (!replies_.empty()) {
    const Burst& reply = replies_.front();
    due = std::min(due, reply.began + format_.time_of(std::min(reply.delivered + bytes_per_delivery,
                                                               reply.bytes.size())));
  }
  return due;
}

}  // namespace signgate::sim
