#include "faults/episode.hpp"

#include <iostream>

namespace signgate::test {
namespace {

constexpr Duration storm = 25s;
constexpr Duration time_to_mend = 6s;
constexpr Duration time_to_recover = 36s;  // from what is repeated after the mending, 30 s

}  // namespace

Episode::Episode(std::uint32_t seed, bool repair, bool verbose)
    : dice_(seed),
      verbose_(verbose),
      edition_{.repair = repair, .version_5 = !dice_.one_in(3), .limit = truth_.limit},
      rig_(plant_file(edition_)),
      noise_(dice_),
      ledger_(rig_, broken_),
      watchman_(rig_, edition_, broken_) {
  for (const char* bus : buses) rig_.wire(bus).echo = dice_.one_in(4);
  rig_.broker.latency = std::array{0ms, 1ms, 20ms}[dice_.below(3)];
  Peer& second = rig_.add_peer("annex");
  desk_.emplace(rig_, second, dice_, broken_);
  andon_.emplace(rig_, second, seed, broken_);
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

Words Episode::run() {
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
    note(andon_->make_traffic());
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
  andon_->check_both();
  check_notice_for_next_week();
  check_history();
  if (verbose_) print_story();
  return broken_;
}

const char* Episode::any_sign() { return signs[dice_.below(std::size(signs))].name; }

void Episode::note(const std::string& what) {
  if (verbose_) story_.emplace(rig_.now, what);
}

void Episode::wait(Duration duration) {
  const auto watch = [this] {
    ledger_.watch_signs();
    watchman_.watch(running_);
    if (ledger_.is_in_gap() && is_listening() && !has_twin()) ledger_.gap_ended();
    return false;
  };
  for (const TimePoint end = rig_.now + duration; rig_.now < end;) {
    rig_.run_until(watch,
                   std::min(end, mendings_.empty() ? never : mendings_.begin()->first) - rig_.now);
    while (!mendings_.empty() && mendings_.begin()->first <= rig_.now)
      mendings_.extract(mendings_.begin()).mapped()();
  }
}

bool Episode::has_twin() const { return twin_ != nullptr && twin_->is_running(); }

const device::Device& Episode::device_of(const SignEntry& sign) {
  return *rig_.plant().find(edition_.name_of(sign.name));
}

bool Episode::is_listening() {
  return running_ && rig_.broker.is_connected() && rig_.retained["sg/status"] == "online";
}

void Episode::print_story() {
  for (const Rig::Frame& frame : rig_.frames)
    story_.emplace(frame.at, frame.bus + " > " + escaped(frame.bytes));
  for (const auto& [at, what] : story_)
    std::cout << fmt::format("{:8.3f} {}\n", to_seconds(at - story_.begin()->first), what);
  std::cout << join(rig_.objections, "\n") << '\n' << join(broken_, "\n") << '\n';
}

Words run_episode(std::uint32_t seed, bool repair, bool verbose) {
  try {
    return Episode(seed, repair, verbose).run();
  } catch (const std::exception& error) {
    return {error.what()};
  }
}

}  // namespace signgate::test
