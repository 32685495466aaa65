#include "gateway/line.hpp"
#include <cassert>

namespace signgate::gateway {
namespace {

/// Some servers in telnet mode give no sign of it.
std::string advice_for(const config::Bus& bus) {
  const bool is_raw = bus.tcp && bus.tcp->mode == SerialServer::Mode::raw;
  return is_raw ? "; if the serial server is in telnet mode, use rfc2217://" : "";
}

}  // namespace

bus::Settings settings_of(const config::Bus& bus, const device::Family& family) {
  return {.name = bus.name,
          .wire = bus.wire,
          .response_timeout = bus.response_timeout.value_or(family.response_timeout),
          .retries = bus.retries,
          .gap = bus.gap,
          .echo = bus.echo,
          .heartbeat_frame = bus.heartbeat ? family.heartbeat : "",
          .heartbeat = bus.heartbeat.value_or(0s)};
}

Line::Line(config::Bus config, const device::Family& family, Log& log,
           bus::Scheduler::Observer observer)
    : wire_{std::move(config)},
      log_(log),
      scheduler_(settings_of(wire_.bus, family), log, std::move(observer)) {}

device::Device& Line::add(config::Device config, device::Host& host, WallClock wall_clock) {
  stations_.push_back(std::make_unique<device::WireDelivery>(
      std::move(config), wire_, emergencies_,
      device::Device::Environment{host, log_, std::move(wall_clock)}));
  return stations_.back()->device();
}

Line::Stations::iterator Line::station_of(const device::Device& device) {
  const auto found =
      std::ranges::find_if(stations_, [&](const auto& it) { return &it->device() == &device; });
  assert(found != stations_.end());
  return found;
}

void Line::add_to_scheduler(device::Device& device, TimePoint now) {
  bus::Station& station = **station_of(device);
  scheduler_.add(station, now);
  if (!scheduler_.is_up() && !trouble_.empty()) station.link_changed(false, now);
  request_turn();
}

void Line::remove(const device::Device& device) {
  const auto station = station_of(device);
  scheduler_.remove(**station);
  stations_.erase(station);
  request_turn();
}

void Line::opened(TimePoint now) {
  scheduler_.link_up(now);
  request_turn();
}

void Line::closed(const std::string& why, TimePoint now) {
  if (why != trouble_) log_.error(wire_.bus.name, why);
  trouble_ = why;
  scheduler_.link_down(now);
  request_turn();
}

void Line::received(ByteView bytes, TimePoint now) {
  scheduler_.received(bytes, now);
  // A reply comes in several pieces, and only the last gives anybody work.
  if (!scheduler_.has_frame_in_flight()) request_turn();
}

/// Each slice starts again with the first, so that the wire never meets a device that is behind.
/// Those that have had their turn take next to no time, and each slice gets further than the last.
bool Line::advance_devices(Slice& slice, TimePoint now) {
  for (std::size_t index = 0; index < stations_.size(); ++index) {
    if (index > advanced_ && slice.is_over()) {
      advanced_ = index;
      return false;
    }
    stations_[index]->device().advance(now);
  }
  advanced_ = 0;
  return true;
}

void Line::advance(Slice slice) {
  const TimePoint now = slice.now();
  // However late we are, a reply that came is no timeout.
  if (const Bytes bytes = scheduler_.is_reply_overdue(now) ? port_.read() : ""; !bytes.empty())
    scheduler_.received(bytes, now);
  if (!advance_devices(slice, now)) return request_turn();
  due_ = never;  // unless a device pokes it meanwhile
  const bool was_up = scheduler_.is_up();
  if (const auto frame = scheduler_.advance(now)) scheduler_.delayed(port_.write(*frame, now));
  if (!was_up && scheduler_.is_up()) {
    trouble_.clear();
    log_.info(wire_.bus.name,
              fmt::format("{} is open {} {}", wire_.bus.port,
                          wire_.bus.is_modbus_tcp() ? "for" : "at", wire_.bus.line_settings()));
  }
  if (scheduler_.wants_reopening(now))
    port_.reopen("no device answers, so the port is opened afresh" + advice_for(wire_.bus));
  due_ = std::min(due_, scheduler_.due());
  for (const auto& station : stations_) due_ = std::min(due_, station->device().timers_due());
}

}  // namespace signgate::gateway
