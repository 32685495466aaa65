#include "sim/testbed.hpp"

#include "sim/simulated_plant.hpp"

namespace signgate::sim {

bool Testbed::run_until(const std::function<bool()>& condition, Duration limit) {
  constexpr int most_spins = 5000;
  const TimePoint end = now + std::max(limit, Duration());
  for (int spins = 0;; ++spins) {
    const TimePoint before = now;
    step();
    if (condition()) return true;
    const TimePoint next = due();
    if (now > end || (next > now && now == end)) return false;
    if (next > before) spins = 0;
    if (spins > most_spins) throw std::runtime_error("the gateway spins without letting time pass");
    now = std::clamp(next, now, end);
  }
}

void Testbed::run_for(Duration duration) {
  run_until([] { return false; }, duration);
}

void Testbed::attach(gateway::Line& line, const config::Plant& config) {
  const std::string bus = line.config().name;
  const auto [entry, is_new] = wires_.try_emplace(bus, line.config().wire);
  if (is_new) populate(entry->second, line.config(), config);
  const auto write_now = [this, bus](ByteView bytes, TimePoint planned) {
    write(bus, bytes);
    return now - planned;
  };
  line.attach({.write = write_now,
               .read = [this, bus] { return read(bus); },
               .reopen = [this, bus](const std::string&) { reopen(bus); }});
}

gateway::Line* Testbed::line(const std::string& bus) const {
  return running_ != nullptr ? running_->find_line(bus) : nullptr;
}

void Testbed::deliver_replies() {
  for (const auto& [bus, wire] : wires_) {
    const Bytes bytes = read(bus);
    if (!bytes.empty() && line(bus) != nullptr) line(bus)->received(bytes, now);
  }
}

TimePoint Testbed::wires_due() const {
  TimePoint due = never;
  for (const auto& [bus, wire] : wires_) due = std::min(due, wire.due());
  return due;
}

void Testbed::step() {
  deliver_replies();
  if (running_ != nullptr) running_->advance();
}

TimePoint Testbed::due() const {
  return std::min(wires_due(), running_ != nullptr ? running_->due() : never);
}

}  // namespace signgate::sim
