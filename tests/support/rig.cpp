#include "support/rig.hpp"

#include "gateway/plant_file.hpp"
#include "sim/floor.hpp"

namespace signgate::test {

void MemoryStorage::advance(TimePoint now) {
  if (!pending_) return;
  if (!done_at_) done_at_ = now + latency;
  if (now < *done_at_) return;
  for (auto& [key, document] : error.empty() ? *pending_ : Changes{})
    document ? void(documents[key] = *document) : void(documents.erase(key));
  ++writes;
  crash();
}

void MemoryStorage::crash() {
  pending_.reset();
  done_at_.reset();
}

Rig::Gateway::Gateway(Rig& rig)
    : plant(rig.registry_, rig.storage, rig.log_,
            [&rig] { return WallTime(rig.now.time_since_epoch() + rig.wall_offset); }),
      router(plant),
      publisher(plant, rig) {
  plant.add_listener(router);
  plant.add_listener(publisher);
}

Rig::Rig(const std::string& yaml)
    : log_([this](Level, const std::string& line) { log_lines.push_back(line); }, Level::info,
           [this] { return now; }),
      config_(load(yaml)) {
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
      gateway::load_plant(yaml, SOURCE_DIR "/config/plant.yaml", registry_, diagnostics);
  if (!diagnostics.ok()) throw std::runtime_error(join(diagnostics.errors(), "\n"));
  plant.mqtt.prefix = "sg";
  return plant;
}

void Rig::start() {
  gateway_ = std::make_unique<Gateway>(*this);
  attached_.clear();
  plant().configure(config_, now);
  attach_new_lines();
  broker(broker_connected_);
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
             [this, bus](ByteView bytes, TimePoint) {
               frames.push_back({now, bus, Bytes(bytes)});
               wire(bus).send(
                   tampering.request ? tampering.request(bus, Bytes(bytes)) : Bytes(bytes), now);
               return 0s;
             },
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
  if (std::exchange(cable.opens_at, std::nullopt) && gateway_end != nullptr) {
    gateway_end->closed("reopened", now);
    gateway_end->opened(now);
  }
  if (Bytes bytes = cable.wire.advance(now); !bytes.empty()) {
    const TimePoint at = now + (tampering.reply ? tampering.reply(bus, bytes) : 0s);
    cable.arriving.emplace_back(at, std::move(bytes));
  }
  for (; !cable.arriving.empty() && cable.arriving.front().first <= now;
       cable.arriving.pop_front()) {
    if (gateway_end != nullptr) gateway_end->received(cable.arriving.front().second, now);
  }
  for (sim::Wire::Drop& drop : cable.wire.drops()) {
    for (const std::string& objection : drop.simulator->take_objections())
      objections.push_back(drop.name + ": " + objection);
  }
}

void Rig::step() {
  storage.advance(now);
  for (auto& [bus, cable] : cables_) move_bytes(bus, cable);
  if (gateway_) plant().advance(now);
}

TimePoint Rig::due() const {
  TimePoint due = std::min(gateway_ ? gateway_->plant.due() : never, storage.due());
  for (const auto& [bus, cable] : cables_) {
    due = std::min({due, cable.wire.due(), cable.opens_at.value_or(never),
                    cable.arriving.empty() ? never : cable.arriving.front().first});
  }
  return due;
}

bool Rig::run_until(const std::function<bool()>& condition, Duration limit) {
  const TimePoint end = now + std::max(limit, Duration());
  for (int spins = 0;; ++spins) {
    step();
    if (condition()) return true;
    const TimePoint next = due();
    if (next > now && now == end) return false;
    if (next > now) spins = 0;
    if (spins > 1000) throw std::runtime_error("the gateway spins without letting time pass");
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

void Rig::publish(const std::string& topic, const std::string& payload, bool is_retained) {
  gateway_->router.receive({.topic = topic, .payload = payload, .retained = is_retained}, now);
}

void Rig::publish(mqtt::Message message) {
  if (message.retained)
    message.payload.empty() ? void(retained.erase(message.topic))
                            : void(retained[message.topic] = message.payload);
  if (message.topic.ends_with("/result")) {
    results.push_back(Json::parse(message.payload));
    if (on_result) on_result(split(message.topic, '/')[1], results.back());
  }
  published.push_back(std::move(message));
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

void Rig::broker(bool connected) {
  broker_connected_ = connected;
  plant().set_broker_connected(connected, now);
  connected ? gateway_->publisher.connected() : gateway_->router.connection_lost();
}

void Rig::reload(const std::string& yaml) {
  config_ = load(yaml);
  plant().configure(config_, now);
  attach_new_lines();
}

void Rig::restart(bool cleanly, Duration down_for) {
  if (cleanly) {
    plant().stop(now);
    run_until([&] { return plant().is_stopped(); });
  }
  storage.crash();
  gateway_.reset();
  run_for(down_for);
  start();
}

}  // namespace signgate::test
