#include "faults/episode.hpp"

#include <iostream>

#include "faults/call_desk.hpp"
#include "faults/ledger.hpp"
#include "faults/noise.hpp"
#include "faults/plant.hpp"
#include "faults/truth.hpp"
#include "faults/watchman.hpp"

namespace signgate::test {
namespace {

using simulated::buses;
using simulated::SignEntry;
using simulated::signs;

constexpr Duration storm = 25s;
constexpr Duration time_to_mend = 6s;
constexpr Duration time_to_recover = 36s;  // from what is repeated after the mending, 30 s
constexpr Duration time_at_peace = 16s;
constexpr std::array zones{"z/1/jam", "z/2/jam", "z/3/jam"};
constexpr std::array words{"f/a/word", "f/b/word"};

class Episode {
 public:
  Episode(std::uint32_t seed, bool repair, bool verbose)
      : dice_(seed),
        verbose_(verbose),
        edition_{.repair = repair, .version_5 = !dice_.one_in(3), .limit = truth_.limit},
        rig_(plant_file(edition_)),
        noise_(dice_),
        ledger_(rig_, broken_),
        watchman_(rig_, edition_, broken_) {
    for (const char* bus : buses) rig_.wire(bus).echo = dice_.one_in(4);
    rig_.broker.latency = std::array{0ms, 1ms, 20ms}[dice_.below(3)];
    desk_.emplace(rig_, dice_, broken_);
    rig_.tampering = {
        [this](const std::string& bus, const Bytes& bytes) {
          Bytes heard = noise_.request(bus, bytes);
          if (heard == bytes) return heard;
          note(bus + " hears " + escaped(heard));
          watchman_.note_loss(bus, bytes);
          return heard;
        },
        [this](const std::string& bus, Bytes& bytes) { return noise_.reply(bus, bytes); }};
    rig_.on_result = [this](const std::string& device, const Json& result) {
      note(device + " " + dump(result));
      ledger_.judge(result);
    };
  }

  Words run() {
    publish("count", "1");
    publish("hot", "OFF");
    for (const char* zone : zones) publish(zone, "0");
    for (const char* word : words) publish(word, "0");
    truth_.all_are_acknowledged = dice_.one_in(2);
    // A retained message that live ones will outdate. MQTT 3.1.1 cannot always tell which is newer.
    if (edition_.version_5) rig_.broker.publish_to_all({zones[0], "0", 1, true});
    wait(500ms);
    post_notice_for_next_week();
    for (const TimePoint end = rig_.now + storm; rig_.now < end; wait(dice_.up_to(500ms))) {
      check_conditions();
      desk_->check_second_gateway();
      if (dice_.one_in(4)) {
        cause_fault();
      } else {
        make_traffic();
      }
      if (dice_.one_in(2)) note(desk_->make_traffic());
    }
    noise_.end();
    set_clock(0s);
    rig_.storage.error.clear();
    wait(time_to_mend);
    repeat_what_is_in_doubt();
    wait(time_to_recover - time_to_mend);
    // A layout that was lost is tried again once the alarms have ended, and that takes 27 s.
    if (rig_.inspect("classic")["erasures"] > 1) wait(10s);
    check_peace();
    desk_->check_both();
    check_notice_for_next_week();
    check_history();
    if (verbose_) print_story();
    return broken_;
  }

 private:
  const char* any_sign() { return signs[dice_.below(std::size(signs))].name; }

  void note(const std::string& what) {
    if (verbose_) story_.emplace(rig_.now, what);
  }

  void wait(Duration duration) {
    const auto watch = [this] {
      ledger_.watch_signs();
      watchman_.watch(running_);
      if (ledger_.is_in_gap() && is_listening() && !has_twin()) ledger_.gap_ended();
      return false;
    };
    for (const TimePoint end = rig_.now + duration; rig_.now < end;) {
      rig_.run_until(
          watch, std::min(end, mendings_.empty() ? never : mendings_.begin()->first) - rig_.now);
      while (!mendings_.empty() && mendings_.begin()->first <= rig_.now)
        mendings_.extract(mendings_.begin()).mapped()();
    }
  }

  bool has_twin() const { return twin_ != nullptr && twin_->is_running(); }

  const device::Device& device_of(const SignEntry& sign) {
    return *rig_.plant().find(edition_.name_of(sign.name));
  }

  bool is_listening() {
    return running_ && rig_.broker.is_connected() && rig_.retained["sg/status"] == "online";
  }

  /// `hot` is always retained, at QoS 0; the others never are, at QoS 1.
  void publish(const std::string& topic, const std::string& payload) {
    note(topic + " " + payload);
    truth_.topics[topic] = payload;
    if (topic == "count") watchman_.note_count(payload);
    rig_.broker.publish_to_all({topic, payload, topic == "hot" ? 0 : 1, topic == "hot"});
  }

  void command(const std::string& device, const std::string& name, Json arguments,
               const std::string& text = "") {
    arguments["id"] = ledger_.add(device, text, name == "info");
    note(fmt::format("{} {} {}", device, name, dump(arguments)));
    for (std::size_t deliveries = 1 + dice_.below(2); deliveries > 0; --deliveries)
      rig_.broker.publish_to_all(
          {fmt::format("sg/{}/cmd/{}", edition_.name_of(device), name), dump(arguments), 1});
  }

  void send_drill(const std::string& device) {
    const bool on = truth_.orders[device].drill;
    command(device, on ? "raise" : "lower", {{"message", "drill"}}, on ? "DRILL" : "");
  }

  void send_show(const std::string& device) {
    const std::string& text = truth_.orders[device].shown;
    command(device, text.empty() ? "hide" : "show",
            text.empty() ? Json::object() : Json{{"text", text}}, text);
  }

  void make_traffic() {
    const std::string sign = any_sign();
    Truth::Orders& orders = truth_.orders[sign];
    switch (dice_.below(14)) {
      case 0: return publish("hot", dice_.one_in(2) ? "ON" : "OFF");
      case 1:
      case 2: return publish(zones.at(dice_.below(zones.size())), dice_.one_in(5) ? "1" : "0");
      case 3: orders.drill = dice_.one_in(3); return send_drill(sign);
      case 4:
        orders.shown = dice_.one_in(2) ? fmt::format("Note {}", dice_.below(1000)) : "";
        return send_show(sign);
      case 5: return command(dice_.one_in(4) ? "plc" : sign, "info", Json::object());
      case 6: return set_oven(static_cast<int>(dice_.below(3000)) - 100);
      case 7:
      case 8:
        return publish(words.at(dice_.below(2)),
                       std::array{"0", "0", "0", "4", "1", "2", "513", "-1"}[dice_.below(8)]);
      case 9: return attend_to_alarms();
      default:
        return publish("count", dice_.one_in(8)
                                    ? std::array{"-5", "12.05", "40000", "1234567"}[dice_.below(4)]
                                    : std::to_string(dice_.below(1000)));
    }
  }

  /// Every shelf has run out by the time that all are acknowledged for the last time.
  void attend_to_alarms() {
    const bool acknowledges = truth_.all_are_acknowledged && dice_.one_in(2);
    note(acknowledges ? "ack" : "shelve");
    if (acknowledges) return rig_.broker.publish_to_all({"ack", "1", 1});
    for (const Truth::Fault& fault : truth_.faults())
      rig_.broker.publish_to_all(
          {"sg/plant/cmd/shelve", dump({{"alarm", fault.id}, {"ttl", 1.5}}), 1});
  }

  void set_oven(int tenths) {
    truth_.oven = tenths;
    watchman_.note_oven(tenths);
    (void)rig_.drop("plc").simulator->set("CW3", std::to_string(tenths));
  }

  void cause_fault() {
    switch (dice_.below(21)) {
      case 10: return run_twin();
      case 11:
      case 12: return upset_clock();
      case 13: return fail_disk();
      case 14:
      case 15: return edit_signs();
      case 16: return restart(dice_.one_in(2));
      case 0:
      case 1: return unplug(buses.at(dice_.below(buses.size())));
      case 2: return restart(true);
      case 3: return restart(false);
      case 4:
      case 5: return cut_broker(false);
      case 6: return cut_broker(true);
      case 7: return reload();
      case 8: return flood();
      case 9: note("stall"); return rig_.stall(dice_.up_to(600ms));
      default: return cut_power(dice_.one_in(7) ? "plc" : any_sign());
    }
  }

  void unplug(const std::string& bus) {
    note("unplug " + bus);
    const TimePoint back = rig_.now + dice_.up_to(4000ms);
    outages_.emplace_back(bus, rig_.now, back);
    rig_.plug(bus, false);
    mendings_.emplace(back, [this, bus] { rig_.plug(bus, true); });
  }

  void cut_power(const std::string& device) {
    note("power cut " + device);
    const auto restore = [this, device] {
      rig_.power(device, true);
      watchman_.note_power_cut(device);
      set_oven(truth_.oven);
    };
    if (dice_.one_in(2)) return restore();  // between two polls
    rig_.power(device, false);
    mendings_.emplace(rig_.now + dice_.up_to(5000ms), restore);
  }

  void restart(bool cleanly) {
    if (!std::exchange(running_, false)) return;
    note(cleanly ? "stop" : "kill");
    // A stop gives its results, but only a broker that can be reached passes them on.
    ledger_.gap_began(!cleanly || !rig_.broker.is_connected());
    const TimePoint began = rig_.now;
    rig_.stop(cleanly);
    if (has_disk_failed_) may_have_lost_commands_ = true;
    if (dice_.one_in(4)) upset_clock();
    if (dice_.one_in(6)) fail_disk();
    const TimePoint back = rig_.now + 200ms + dice_.up_to(2000ms);
    for (const char* bus : buses) outages_.emplace_back(bus, began, back);
    mendings_.emplace(back, [this] {
      rig_.start();
      running_ = true;
    });
  }

  void cut_broker(bool forgetting) {
    note(forgetting ? "broker restarts empty" : "network cut");
    ledger_.gap_began(forgetting);
    rig_.broker.set_reachable(false);
    if (forgetting) rig_.broker.forget_session();
    mendings_.emplace(rig_.now + dice_.up_to(dice_.one_in(2) ? 200ms : 3000ms),
                      [this] { rig_.broker.set_reachable(true); });
  }

  void reload() {
    dice_.one_in(2) ? void(++edition_.number)
                    : void(truth_.limit = truth_.limit == 900 ? 500 : 900);
    edition_.limit = truth_.limit;
    note(fmt::format("reload {} {}", edition_.number, edition_.limit));
    rig_.reload(plant_file(edition_));
  }

  void run_twin() {
    if (has_twin()) return;
    note("twin starts");
    ledger_.gap_began(true);
    if (twin_ == nullptr) {
      twin_ = &rig_.add_peer("sg");
    } else {
      twin_->start();
    }
    const auto end = [this] {
      note("twin stops");
      twin_->kill();
    };
    mendings_.emplace(rig_.now + 1s + dice_.up_to(1500ms), end);
  }

  void set_clock(Duration error) {
    rig_.wall_offset += error - clock_error_;
    clock_error_ = error;
  }

  /// For a moment, or until the storm is over.
  void upset_clock() {
    constexpr std::array errors{-499'000h, -8760h, -24h, -1h, 1h, 24h, 8760h};
    set_clock(errors.at(dice_.below(errors.size())));
    note(fmt::format("the clock is {} h ahead", clock_error_ / 1h));
    if (!dice_.one_in(3))
      mendings_.emplace(rig_.now + dice_.up_to(8000ms), [this] { set_clock(0s); });
  }

  void fail_disk() {
    note("the disk is full");
    rig_.storage.error = "disk full";
    has_disk_failed_ = true;
    mendings_.emplace(rig_.now + dice_.up_to(8000ms), [this] { rig_.storage.error.clear(); });
  }

  /// Only while no command is on its way, as that would go to a name that has changed.
  void edit_signs() {
    if (!is_listening() || !rig_.has_caught_up() || has_twin()) return;
    const bool by_restart = dice_.one_in(3);
    if (by_restart) restart(true);
    if (dice_.one_in(2)) edition_.is_reversed = !edition_.is_reversed;
    if (dice_.one_in(2)) {
      const std::string sign = any_sign();
      edition_.names[sign] = fmt::format("{}-{}", sign, ++renamings_);
    } else {
      const auto [first, second] =
          dice_.one_in(3) ? std::pair("titan1", "titan2") : std::pair("inview", "alpha");
      swap_addresses(first, second);
    }
    note(fmt::format("edit {} {}", edition_.is_reversed, dump(edition_.names)));
    rig_.reload(plant_file(edition_));
  }

  /// Each name takes what commands have told it to the other sign.
  void swap_addresses(const std::string& first, const std::string& second) {
    const std::string name = edition_.name_of(first);
    edition_.names[first] = edition_.name_of(second);
    edition_.names[second] = name;
    std::swap(truth_.orders[first], truth_.orders[second]);
    if (!ledger_.unanswered().empty()) may_have_lost_commands_ = true;
  }

  void post_notice_for_next_week() {
    const WallTime from = rig_.plant().wall_time() + 7 * 24h;
    const Json notice{
        {"name", "visit"}, {"text", "Visit"}, {"from", format_iso_time(from)}, {"ttl", "8h"}};
    rig_.broker.publish_to_all({"sg/ald/cmd/show", dump(notice), 1});
    wait(100ms);
  }

  void check_notice_for_next_week() {
    if (rig_.plant().find(edition_.name_of("ald"))->playlist().notices().find("notice:visit") ==
        nullptr)
      broken_.emplace_back("the notice for next week is lost");
  }

  /// Now and then more than the inbox holds, on a processor that takes many slices for it.
  void flood() {
    const std::size_t count = dice_.one_in(20) ? mqtt::Inbox::most_events + 2000 : 300;
    note(fmt::format("flood of {}", count));
    for (std::size_t i = 0; i < count; ++i) {
      rig_.broker.publish_to_all({"z/noisy/jam", "0"});
      if (i % (count / 3) == count / 4) make_traffic();
    }
    rig_.work_step = 30us;
    mendings_.emplace(rig_.now + 500ms, [this] { rig_.work_step = 0s; });
  }

  /// Whenever the gateway has caught up, each condition is right, or it says that it cannot know.
  void check_conditions() {
    if (!is_listening() || !rig_.has_caught_up()) return;
    check_alarms();
    for (const SignEntry& sign : signs) {
      const device::Playlist& playlist = device_of(sign).playlist();
      for (const auto& [name, active] : truth_.conditions()) {
        if (contains(playlist.active(), name) == active || contains(playlist.unverified(), name))
          continue;
        note("WRONG " + name);
        broken_.push_back(fmt::format("{} {} {}", sign.name, active ? "lost" : "invented", name));
      }
    }
  }

  void check_alarms() {
    const logic::AlarmList& alarms = rig_.plant().alarms();
    std::set<std::string> listed;
    std::set<std::string> expected;
    for (const auto& [number, alarm] : alarms.all()) {
      if (alarm.is_active() && alarm.facts.table == "faults") listed.insert(alarm.facts.id);
    }
    for (const Truth::Fault& fault : truth_.faults()) expected.insert(fault.id);
    if (listed != expected && alarms.is_verified("faults"))
      broken_.push_back(fmt::format("the alarms are {}, not {}", dump(listed), dump(expected)));
  }

  /// Only what the gateway owns up to: the rest it must have got right by itself.
  void repeat_what_is_in_doubt() {
    const Words unverified = device_of(signs[0]).playlist().unverified();
    if (edition_.version_5 && contains(unverified, "hot"))
      broken_.emplace_back("a retained message verified nothing");
    if (contains(unverified, "big")) publish("count", truth_.topics["count"]);
    for (const char* zone : zones) {
      if (contains(unverified, "jam")) publish(zone, truth_.topics[zone]);
    }
    const bool has_doubts = contains(unverified, "faults");
    for (const char* word : words) {
      if (has_doubts) publish(word, truth_.topics[word]);
    }
    if (truth_.all_are_acknowledged) rig_.broker.publish_to_all({"ack", "1", 1});
    std::set<std::string> devices = ledger_.unanswered();
    for (const SignEntry& sign : signs) {
      if (may_have_lost_commands_) devices.insert(sign.name);
    }
    for (const std::string& device : devices) {
      send_drill(device);
      send_show(device);
    }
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
      const std::set<std::string> expected = truth_.texts_on(sign.name);
      if (seen[sign.name] != expected) {
        broken_.push_back(fmt::format("{} shows [{}], not [{}]", sign.name,
                                      join({seen[sign.name].begin(), seen[sign.name].end()}),
                                      join({expected.begin(), expected.end()})));
      }
      const Json written = rig_.inspect(sign.name)["stored_writes"];
      const bool overflows =
          std::string_view(sign.keys).ends_with("alarm_pages: 2") && truth_.faults().size() > 2;
      if (sign.reads_back && !overflows &&
          (written != writes[sign.name] || (!sign.has_queue && written != 0)))
        broken_.push_back(fmt::format("{} wrote its memory needlessly", sign.name));
      const std::string availability = rig_.availability(edition_.name_of(sign.name));
      if (availability != (sign.reads_back ? "online" : "unknown"))
        broken_.push_back(fmt::format("{} is {}", sign.name, availability));
    }
  }

  void check_history() {
    ledger_.check_results();
    for (const std::string& objection : rig_.objections) {
      // To a sign that heard a false end, the rest of the same packet breaks the pause.
      if (objection.find("broken pause") != std::string::npos &&
          !(objection.find("250 ms too soon") != std::string::npos &&
            noise_.has_forged_end(split(objection, ':')[0])))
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

  Dice dice_;
  bool verbose_;
  Truth truth_;
  simulated::Edition edition_;
  Rig rig_;
  Noise noise_;
  Words broken_;
  Ledger ledger_;
  Watchman watchman_;
  bool running_ = true;
  std::optional<CallDesk> desk_;
  Peer* twin_ = nullptr;
  Duration clock_error_{};
  int renamings_ = 0;
  bool has_disk_failed_ = false;
  bool may_have_lost_commands_ = false;
  std::multimap<TimePoint, std::function<void()>> mendings_;
  std::vector<std::tuple<std::string, TimePoint, TimePoint>> outages_;
  std::multimap<TimePoint, std::string> story_;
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
