#include "faults/episode.hpp"

#include <iostream>
#include <random>
#include <set>

#include "support/rig.hpp"

namespace signgate::test {
namespace {

constexpr Duration storm = 25s;
constexpr Duration time_to_recover = 30s;
constexpr Duration time_at_peace = 12s;

struct SignEntry {
  const char* name;
  const char* bus;
  const char* keys;
  bool has_queue;
  bool reads_back;  // so a download at peace is needless
};

constexpr SignEntry signs[] = {
    {"inview", "modbus", "model: inview-p44, address: 1", true, true},
    {"alpha", "modbus", "model: alpha-4000, address: 2", true, true},
    {"oneway", "control", "model: inview-p42, protocol: control", true, false},
    {"titan1", "titan", "model: titan, address: 1", false, true},
    {"titan2", "titan", "model: titan, address: 2", false, true},
    {"ald", "ald", "model: ald118, size: 160x8", false, true},
    {"classic", "classic", "model: alpha-classic, address: 1, allow: clear_memory", true, true},
    {"beta", "beta", "model: betabrite", true, true},
};
constexpr std::array buses{"modbus", "control", "titan", "ald", "classic", "beta", "plc"};

std::string plant_file(bool repair) {
  std::string yaml = fmt::format(R"(
x-map: &map
  repaint_every: {}
  rotate_every: 1s
  variables: {{count: {{topic: count}}, oven: {{from: plc.oven, decimals: 1}}}}
  messages:
    run: {{text: "<green>{{count}} {{oven}}"}}
    hot: {{text: "<yellow>HOT {{count}}", priority: medium, when: {{topic: hot}}}}
    jam: {{text: "<flash>JAM", priority: high, when: {{topic: jam}}}}
    drill: {{text: DRILL, priority: high, when: manual}}
buses:
)",
                                 repair ? "8s" : "off");
  for (const char* bus : buses) yaml += fmt::format("  {0}: {{port: /dev/{0}, baud: 9600}}\n", bus);
  yaml +=
      "devices:\n  plc: {bus: plc, model: mitsubishi-alpha2, points: {oven: {address: CW3, scale: "
      "0.1}}}\n";
  for (const SignEntry& sign : signs) {
    yaml += fmt::format("  {}: {{<<: *map, bus: {}, {}{}}}\n", sign.name, sign.bus, sign.keys,
                        repair || !sign.has_queue                 ? ""
                        : sign.bus == std::string_view(sign.name) ? ", check_every: off"
                                                                  : ", witness: off");
  }
  return yaml;
}

class Episode {
 public:
  Episode(std::uint32_t seed, bool repair, bool verbose)
      : random_(seed), verbose_(verbose), rig_(plant_file(repair)) {
    fault_rate_ = std::array{0, 20, 80, 200}[below(4)];
    for (const char* bus : buses) rig_.wire(bus).echo = below(4) == 0;
    rig_.tampering = {
        [this](const std::string& bus, Bytes bytes) {
          return damaged(bus, std::move(bytes), true);
        },
        [this](const std::string& bus, Bytes& bytes) { return tamper_with_reply(bus, bytes); }};
    rig_.on_result = [this](const std::string& device, const Json& result) {
      judge(device, result);
    };
  }

  Words run() {
    publish("count", "1");
    for (const TimePoint end = rig_.now + storm; rig_.now < end; wait(up_to(500ms)))
      below(6) == 0 ? cause_fault() : make_traffic();
    fault_rate_ = 0;
    wait(time_to_recover);
    check_peace();
    check_history();
    if (verbose_) print_story();
    return broken_;
  }

 private:
  struct Pending {
    std::string device;
    std::string text;  // what a confirmation says is on the sign
    bool seen = false;
    int results = 0;
  };

  struct Orders {
    bool drill = false;
    std::string shown;
  };

  std::size_t below(std::size_t limit) { return random_() % limit; }
  Duration up_to(std::chrono::milliseconds limit) {
    return std::chrono::milliseconds(below(limit.count()));
  }
  bool fault_strikes() { return below(1000) < fault_rate_; }

  void note(const std::string& what) {
    if (verbose_) story_.emplace(rig_.now, what);
  }

  void wait(Duration duration) {
    for (const TimePoint end = rig_.now + duration; rig_.now < end;) {
      rig_.run_until(
          [this] { return watch_signs(), false; },
          std::min(end, mendings_.empty() ? never : mendings_.begin()->first) - rig_.now);
      while (!mendings_.empty() && mendings_.begin()->first <= rig_.now)
        mendings_.extract(mendings_.begin()).mapped()();
    }
  }

  void watch_signs() {
    for (auto& [id, command] : pending_) {
      if (command.results == 0 && !command.seen && !command.text.empty())
        command.seen = contains(rig_.pages(command.device), command.text);
    }
  }

  Bytes damaged(const std::string& bus, Bytes bytes, bool request) {
    if (!fault_strikes()) return bytes;
    const std::size_t at = below(bytes.size());
    // A frame without a checksum cannot be guarded against a byte that turns into another valid
    // one. There, damage is what a UART reports: a NUL.
    const bool guarded = bus != "titan" && bus != "control" &&
                         (!request || bytes.find("010064\x01") == Bytes::npos) &&
                         !bytes.starts_with('\x16');
    switch (below(guarded ? 5 : 3)) {
      case 0: return "";
      case 1: return request ? bytes.substr(0, at) : bytes.replace(at, 1, 1, '\0');
      case 2: return bytes.replace(at, 1, 1, '\0');
      case 3: return bytes.erase(at, 1);
      default: bytes[at] = static_cast<char>(bytes[at] ^ 1 << below(7));
    }
    // Nor against a byte that turns into the start of such a frame, Ctrl-T or Ctrl-V.
    if (request && bus == "modbus" && (bytes[at] == '\x14' || bytes[at] == '\x16'))
      bytes[at] = '\0';
    if (request && bytes[at] == '\x04') ended_early_.insert(bus);
    return bytes;
  }

  Duration tamper_with_reply(const std::string& bus, Bytes& bytes) {
    if (fault_rate_ == 0 || below(3) > 0) return 0s;  // a reply comes in several pieces
    bytes = damaged(bus, std::move(bytes), false);
    return fault_strikes() ? up_to(1500ms) : Duration();
  }

  void publish(const std::string& topic, const std::string& payload) {
    note(topic + " " + payload);
    published_[topic] = payload;
    rig_.publish(topic, payload);
  }

  void command(const std::string& device, const std::string& name, Json arguments,
               const std::string& text = "") {
    arguments["id"] = ++last_id_;
    pending_[last_id_] = {device, text};
    note(fmt::format("{} {} {}", device, name, dump(arguments)));
    for (std::size_t deliveries = 1 + below(2); deliveries > 0; --deliveries)
      rig_.publish(fmt::format("sg/{}/cmd/{}", device, name), dump(arguments));
  }

  void send_drill(const std::string& device) {
    const bool on = orders_[device].drill;
    command(device, on ? "raise" : "lower", {{"message", "drill"}}, on ? "DRILL" : "");
  }

  void send_show(const std::string& device) {
    const std::string& text = orders_[device].shown;
    command(device, text.empty() ? "hide" : "show",
            text.empty() ? Json::object() : Json{{"text", text}}, text);
  }

  void make_traffic() {
    const std::string sign = signs[below(std::size(signs))].name;
    switch (below(10)) {
      case 0: return publish("hot", below(2) == 0 ? "ON" : "OFF");
      case 1: return publish("jam", below(3) == 0 ? "1" : "0");
      case 2: orders_[sign].drill = below(3) == 0; return send_drill(sign);
      case 3:
        orders_[sign].shown = below(2) == 0 ? fmt::format("Note {}", below(1000)) : "";
        return send_show(sign);
      case 4: return command(below(4) == 0 ? "plc" : sign, "info", Json::object());
      case 5: return set_oven(static_cast<int>(below(3000)) - 100);
      default:
        return publish("count", below(8) == 0
                                    ? std::array{"-5", "12.05", "40000", "1234567"}[below(4)]
                                    : std::to_string(below(1000)));
    }
  }

  void set_oven(int tenths) {
    oven_ = tenths;
    (void)rig_.drop("plc").simulator->set("CW3", std::to_string(tenths));
  }

  void cause_fault() {
    const std::size_t kind = below(8);
    if (kind < 4) {
      cut_power(below(7) == 0 ? "plc" : signs[below(std::size(signs))].name);
    } else if (kind < 6) {
      const std::string bus = buses[below(buses.size())];
      note("unplug " + bus);
      const TimePoint back = rig_.now + up_to(4000ms);
      outages_.emplace_back(bus, rig_.now, back);
      rig_.plug(bus, false);
      mendings_.emplace(back, [this, bus] { rig_.plug(bus, true); });
    } else {
      restart(kind == 6);
    }
  }

  void cut_power(const std::string& device) {
    const bool brief = below(2) == 0;  // between two polls
    note("power cut " + device);
    const auto restore = [this, device] {
      rig_.power(device, true);
      set_oven(oven_);
    };
    if (brief) return restore();
    rig_.power(device, false);
    mendings_.emplace(rig_.now + up_to(5000ms), restore);
  }

  void restart(bool cleanly) {
    note(cleanly ? "stop" : "kill");
    const TimePoint began = rig_.now;
    rig_.restart(cleanly, 200ms + up_to(2000ms));
    for (const char* bus : buses) outages_.emplace_back(bus, began, rig_.now);
    if (cleanly) return;
    // A kill loses the last seconds of values, which the broker retains, and the commands that had
    // no result yet, which their sender repeats.
    for (const auto& [topic, payload] : published_) rig_.publish(topic, payload, true);
    std::set<std::string> unanswered;
    std::erase_if(pending_, [&](const auto& entry) {
      return entry.second.results == 0 && (unanswered.insert(entry.second.device), true);
    });
    unanswered.erase("plc");
    for (const std::string& device : unanswered) {
      send_drill(device);
      send_show(device);
    }
  }

  void judge(const std::string& device, const Json& result) {
    note(device + " " + dump(result));
    watch_signs();
    Pending& command = pending_.at(result["id"]);
    ++command.results;
    if (result["status"] == "rejected") broken_.push_back(device + " rejected " + dump(result));
    if (result["status"] == "confirmed" &&
        (device == "oneway" || (!command.text.empty() && !command.seen))) {
      broken_.push_back(fmt::format("{} falsely confirmed {}", device, dump(result)));
    }
  }

  std::set<std::string> expected_on(const std::string& device) {
    std::set<std::string> high;
    if (published_["jam"] == "1") high.insert("JAM");
    if (orders_[device].drill) high.insert("DRILL");
    if (!orders_[device].shown.empty()) high.insert(orders_[device].shown);
    if (!high.empty()) return high;
    return {published_["hot"] == "ON"
                ? "HOT " + published_["count"]
                : fmt::format("{} {:.1f}", published_["count"], oven_ / 10.0)};
  }

  void check_peace() {
    std::map<std::string, Json> writes;
    std::map<std::string, std::set<std::string>> seen;
    for (const SignEntry& sign : signs)
      writes[sign.name] = rig_.inspect(sign.name)["stored_writes"];
    for (const TimePoint end = rig_.now + time_at_peace; rig_.now < end; wait(400ms)) {
      for (const SignEntry& sign : signs) {
        for (const std::string& page : rig_.pages(sign.name)) seen[sign.name].insert(page);
      }
    }
    for (const SignEntry& sign : signs) {
      const std::set<std::string> expected = expected_on(sign.name);
      if (seen[sign.name] != expected) {
        broken_.push_back(fmt::format("{} shows [{}], not [{}]", sign.name,
                                      join({seen[sign.name].begin(), seen[sign.name].end()}),
                                      join({expected.begin(), expected.end()})));
      }
      const Json written = rig_.inspect(sign.name)["stored_writes"];
      if (sign.reads_back && (written != writes[sign.name] || (!sign.has_queue && written != 0)))
        broken_.push_back(fmt::format("{} wrote its memory needlessly", sign.name));
      if (rig_.availability(sign.name) != (sign.reads_back ? "online" : "unknown"))
        broken_.push_back(fmt::format("{} is {}", sign.name, rig_.availability(sign.name)));
    }
  }

  void check_history() {
    for (const auto& [id, command] : pending_) {
      if (command.results != 1)
        broken_.push_back(
            fmt::format("command {} to {} got {} results", id, command.device, command.results));
    }
    for (const std::string& objection : rig_.objections) {
      // To a sign that heard a false end, the rest of the same packet breaks the pause.
      if (objection.find("broken pause") != std::string::npos &&
          !(objection.find("250 ms too soon") != std::string::npos &&
            ended_early_.contains(split(objection, ':')[0])))
        broken_.push_back(objection);
    }
    for (const std::string bus : {"modbus", "control"}) {
      std::optional<TimePoint> last;
      for (const Rig::Frame& frame : rig_.frames) {
        if (frame.bus != bus) continue;
        const auto excuses = [&](const auto& outage) {
          return std::get<0>(outage) == bus && std::get<1>(outage) <= frame.at &&
                 std::get<2>(outage) >= *last;
        };
        if (last && frame.at - *last >= 3s &&
            std::none_of(outages_.begin(), outages_.end(), excuses))
          broken_.push_back(bus + " was silent for 3 s");
        last = frame.at;
      }
    }
  }

  void print_story() {
    for (const Rig::Frame& frame : rig_.frames)
      story_.emplace(frame.at, frame.bus + " > " + escaped(frame.bytes));
    for (const auto& [at, what] : story_)
      std::cout << fmt::format("{:8.3f} {}\n", to_seconds(at - story_.begin()->first), what);
    std::cout << join(rig_.objections, "\n") << '\n' << join(broken_, "\n") << '\n';
  }

  std::mt19937 random_;
  bool verbose_;
  Rig rig_;
  std::size_t fault_rate_ = 0;  // in a thousand frames
  std::multimap<TimePoint, std::function<void()>> mendings_;
  std::vector<std::tuple<std::string, TimePoint, TimePoint>> outages_;
  std::set<std::string> ended_early_;
  std::map<std::string, std::string> published_;
  std::map<std::string, Orders> orders_;
  int oven_ = 0;
  std::map<int, Pending> pending_;
  int last_id_ = 0;
  std::multimap<TimePoint, std::string> story_;
  Words broken_;
};

}  // namespace

Words run_episode(std::uint32_t seed, bool repair, bool verbose) {
  try {
    return Episode(seed, repair, verbose).run();
  } catch (const std::exception& error) {
    return {error.what()};
  }
}

}  // namespace signgate::test
