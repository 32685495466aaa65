#include "support/rig.hpp"

#include <set>

#include "check/plant_file.hpp"
#include "sim/simulated_plant.hpp"

namespace signgate::test {

Rig::Rig(const std::string& yaml)
    : log_([this](Level, const std::string& line) { log_lines.push_back(line); }, Level::info,
           [this] { return now; }),
      config_(load(yaml)) {
  broker.on_gateway_publish = [this](const mqtt::Message& message) { note_published(message); };
  start();
}

std::string Rig::one(const std::string& model, const std::string& keys,
                     const std::string& bus_keys) {
  return fmt::format(
      "buses:\n  line: {{port: /dev/null, {}}}\ndevices:\n  sign:\n    bus: line\n    model: {}\n  "
      "  {}\n",
      bus_keys.empty() && model == "ald118" ? "baud: 9600" : bus_keys, model,
      join(split(keys, '\n'), "\n    "));
}

config::Plant Rig::load(const std::string& yaml) const {
  config::Diagnostics diagnostics;
  config::Plant plant =
      check::load_plant(yaml, SOURCE_DIR "/config/plant.yaml", registry_, diagnostics);
  if (!diagnostics.ok()) throw std::runtime_error(join(diagnostics.errors(), "\n"));
  plant.mqtt.prefix = "sg";
  return plant;
}

void Rig::start() {
  gateway_ = std::make_unique<Gateway>(
      registry_, storage, broker, log_,
      gateway::Plant::Clocks{[this] { return now += work_step; },
                             [this] { return WallTime(now.time_since_epoch() + wall_offset); }});
  attached_.clear();
  plant().configure(config_);
  attach_new_lines();
  take_messages();
}

Peer& Rig::add_peer(const std::string& prefix) {
  config::Plant config = config_;
  if (prefix != config.mqtt.prefix) config.mqtt.session.client_id = config.mqtt.prefix = prefix;
  const Duration clock_error = 7ms * (1 + std::ssize(peers_));
  peers_.emplace_back(now, broker, std::move(config), wall_offset + clock_error).start();
  return peers_.back();
}

void Rig::take_messages() {
  const SteadyClock frozen = [this] { return now; };
  for (broker.advance();
       is_running() && gateway_->bridge.due() <= now && !broker.inbox().is_empty();
       broker.advance()) {
    Slice slice(frozen);
    gateway_->bridge.take_input(slice);
  }
}

void Rig::attach_new_lines() {
  for (const auto& line : plant().lines()) {
    const std::string bus = line->config().name;
    if (std::exchange(attached_[bus], line->config().fingerprint) == line->config().fingerprint)
      continue;
    const auto [cable, fresh] = cables_.try_emplace(bus, Cable{sim::Wire(line->config().wire)});
    if (fresh) sim::populate(cable->second.wire, line->config(), config_, registry_);
    line->attach(
        {.write =
             [this, bus](ByteView bytes, TimePoint planned) {
               frames.push_back({now, bus, Bytes(bytes)});
               wire(bus).send(
                   tampering.request ? tampering.request(bus, Bytes(bytes)) : Bytes(bytes), now);
               return now - planned;
             },
         .read = [this, bus] { return read_port(bus); },
         .reopen = [this, bus](const std::string&) { cables_.at(bus).opens_at = now + 1ns; }});
    cable->second.plugged ? line->opened(now) : line->closed("unplugged", now);
  }
}

gateway::Line* Rig::line(const std::string& bus) const {
  if (!gateway_) return nullptr;
  for (const auto& line : gateway_->plant.lines()) {
    if (line->config().name == bus) return line.get();
  }
  return nullptr;
}

void Rig::move_bytes(const std::string& bus, Cable& cable) {
  gateway::Line* gateway_end = cable.plugged ? line(bus) : nullptr;
  if (now >= stalled_until_ && std::exchange(cable.opens_at, std::nullopt) &&
      gateway_end != nullptr) {
    gateway_end->closed("reopened", now);
    gateway_end->opened(now);
  }
  if (Bytes bytes = cable.wire.advance(now); !bytes.empty()) {
    const TimePoint at = now + (tampering.reply ? tampering.reply(bus, bytes) : 0s);
    cable.arriving.emplace_back(at, std::move(bytes));
  }
  for (sim::Wire::Drop& drop : cable.wire.drops()) {
    for (const std::string& objection : drop.simulator->take_objections())
      objections.push_back(drop.name + ": " + objection);
  }
}

Bytes Rig::read_port(const std::string& bus) {
  Cable& cable = cables_.at(bus);
  move_bytes(bus, cable);
  Bytes bytes;
  for (; !cable.arriving.empty() && cable.arriving.front().first <= now; cable.arriving.pop_front())
    bytes += cable.arriving.front().second;
  return cable.plugged ? bytes : "";
}

void Rig::step() {
  for (Peer& peer : peers_) peer.advance();
  storage.advance(now);
  broker.advance();
  // After a stall the timers and the ports are all ready, and the timers may be served first.
  if (is_running() && std::exchange(stalled_until_, long_ago) != long_ago) return plant().advance();
  for (auto& [bus, cable] : cables_) {
    if (now < stalled_until_) {
      move_bytes(bus, cable);
    } else if (const Bytes bytes = read_port(bus); !bytes.empty() && line(bus) != nullptr) {
      line(bus)->received(bytes, now);
    }
  }
  if (is_running()) plant().advance();
}

TimePoint Rig::due() const {
  TimePoint of_gateway = gateway_ ? gateway_->plant.due() : never;
  TimePoint due = std::min(storage.due(), broker.due());
  for (const Peer& peer : peers_) due = std::min(due, peer.due());
  for (const auto& [bus, cable] : cables_) {
    due = std::min(due, cable.wire.due());
    of_gateway = std::min({of_gateway, cable.opens_at.value_or(never),
                           cable.arriving.empty() ? never : cable.arriving.front().first});
  }
  return std::min(due, std::max(of_gateway, stalled_until_));
}

bool Rig::run_until(const std::function<bool()>& condition, Duration limit) {
  const TimePoint end = now + std::max(limit, Duration());
  for (int spins = 0;; ++spins) {
    const TimePoint before = now;
    step();
    if (condition()) return true;
    const TimePoint next = due();
    if (now > end || (next > now && now == end)) return false;
    if (next > before) spins = 0;
    if (spins > 5000) throw std::runtime_error("the gateway spins without letting time pass");
    now = std::clamp(next, now, end);
  }
}

void Rig::run_for(Duration duration) {
  run_until([] { return false; }, duration);
}

bool Rig::shows(const Words& texts, const std::string& device, Duration limit) {
  return run_until(
      [&] {
        const Words shown = pages(device);
        return std::is_permutation(texts.begin(), texts.end(), shown.begin(), shown.end());
      },
      limit);
}

Words Rig::watch(Duration duration, const std::string& device) {
  std::set<std::string> seen;
  run_until(
      [&] {
        const Words shown = pages(device);
        shown.empty() ? void(seen.emplace()) : seen.insert(shown.begin(), shown.end());
        return false;
      },
      duration);
  return {seen.begin(), seen.end()};
}

void Rig::switch_on(const Words& quirks, const std::string& device) {
  for (const std::string& quirk : quirks) {
    if (const auto set = drop(device).simulator->set(quirk, "on"); !set)
      throw std::runtime_error(set.error().message);
  }
}

void Rig::publish(const std::string& topic, const std::string& payload, bool is_retained) {
  broker.publish_to_all({topic, payload, 1, is_retained});
  take_messages();
}

void Rig::note_published(const mqtt::Message& message) {
  if (message.retained)
    message.payload.empty() ? void(retained.erase(message.topic))
                            : void(retained[message.topic] = message.payload);
  if (message.topic.ends_with("/result")) {
    results.push_back(Json::parse(message.payload));
    if (on_result) on_result(split(message.topic, '/')[1], results.back());
  }
  published.push_back(message);
}

Json Rig::command(const std::string& name, const std::string& payload, const std::string& device) {
  const std::size_t before = results.size();
  publish(fmt::format("sg/{}/cmd/{}", device, name), payload);
  if (!run_until([&] { return results.size() > before; }, 60s))
    throw std::runtime_error("no result for " + name);
  return results[before];
}

sim::Wire::Drop& Rig::drop(const std::string& device) {
  for (auto& entry : cables_) {
    auto& drops = entry.second.wire.drops();
    if (const auto index = index_named(drops, device)) return drops[*index];
  }
  throw std::runtime_error("no simulator for " + device);
}

Words Rig::pages(const std::string& device) {
  Words texts;
  if (!drop(device).powered) return texts;
  for (const text::Markup& page : drop(device).simulator->pages(now))
    texts.push_back(text::plain_text(page));
  return texts;
}

Json Rig::state(const std::string& device) {
  run_for(500ms);
  return Json::parse(retained.at("sg/" + device + "/state"));
}

bool Rig::logged(std::string_view words) const {
  return std::any_of(log_lines.begin(), log_lines.end(), [&](const std::string& line) {
    return line.find(words) != std::string::npos;
  });
}

std::size_t Rig::frames_with(ByteView part) const {
  return std::count_if(frames.begin(), frames.end(),
                       [&](const Frame& frame) { return frame.bytes.find(part) != Bytes::npos; });
}

void Rig::power(const std::string& device, bool on) {
  drop(device).powered = on;
  drop(device).simulator->power_cycle(now);
}

void Rig::plug(const std::string& bus, bool in) {
  if (std::exchange(cables_.at(bus).plugged, in) == in || line(bus) == nullptr) return;
  in ? line(bus)->opened(now) : line(bus)->closed("unplugged", now);
}

void Rig::reload(const std::string& yaml) {
  config_ = load(yaml);
  if (!gateway_) return;
  plant().configure(config_);
  attach_new_lines();
  take_messages();
}

void Rig::stop(bool cleanly) {
  if (cleanly) {
    plant().stop();
    run_until([&] { return !gateway_->bridge.has_input() && !plant().has_results_to_give(); });
    gateway_->bridge.close();
    run_until([&] { return gateway_->bridge.is_closed() && plant().is_stored(); });
  }
  storage.crash();
  gateway_.reset();
  broker.kill_client();
}

void Rig::restart(bool cleanly, Duration down_for) {
  stop(cleanly);
  run_for(down_for);
  start();
}

}  // namespace signgate::test
