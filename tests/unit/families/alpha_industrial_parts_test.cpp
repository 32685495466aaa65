// The InView driver's parts, each by itself.
#include "families/alpha_industrial/driver.hpp"
#include "unit/checks.hpp"

namespace signgate::test::inview_parts {

using namespace alpha_industrial;

/// A sign, and the parts of a driver for it. Steps go straight to the simulator.
struct Parts {
  explicit Parts(const Words& quirks = {}, const std::string& keys = "messages: {m: {text: Hi}}")
      : rig(Rig::one("inview-p44", keys)) {
    rig.stop(false);
    rig.switch_on(quirks);
  }

  /// Returns its meaning.
  std::string run(const Step& step) {
    rig.wire("line").send(step.transaction.request, rig.now);
    const Bytes reply = rig.wire("line").advance(rig.now += 1s);
    if (reply.empty() && step.on_silence) {
      step.on_silence(rig.now);
    } else if (step.then) {
      (void)step.then(reply, rig.now);
    }
    return step.transaction.meaning;
  }

  Words run_all(const std::function<std::optional<Step>()>& next) {
    Words meanings;
    for (std::optional<Step> step; meanings.size() < 20 && (step = next());)
      meanings.push_back(run(*step));
    return meanings;
  }

  Queue::Findings read_queue() {
    Queue::Findings found;
    do {
      run(sign.queue.read(false, [&](const Queue::Findings& findings) { found = findings; }));
    } while (sign.queue.must_be_read());
    return found;
  }

  Words read_before_change() {
    return run_all([&] { return checker.read_before_change(rig.now); });
  }

  Words change_pages() {
    return run_all([&] {
      auto step = checker.read_before_change(rig.now);
      planner.mark_outdated();
      planner.update_placements();
      return step ? step : planner.change_pages(rig.now, false);
    });
  }

  void order(const std::function<void(CommandState&)>& change) {
    CommandState command_state = wanted_queue.command_state();
    change(command_state);
    wanted_queue.set_command_state(command_state);
    planner.start_over();
  }

  Rig rig;
  const config::Device& config = rig.config().devices[0];
  device::Lineup lineup{config};
  std::vector<device::Driver*> nobody;
  Words reports;
  int losses = 0;
  device::Context context{config,
                          rig.config().buses[0],
                          lineup,
                          nobody,
                          [this] { return WallTime(rig.now.time_since_epoch() + rig.wall_offset); },
                          [this](const Error& error) { reports.push_back(error.message); },
                          [] {}};
  Model model = model_of(config);
  Layout layout = layout_of(config, model);
  SignState sign{context, model, layout, [] { return std::vector<Registers*>{}; }};
  WantedQueue wanted_queue{context, model, layout};
  DownloadBudget budget{context, model};
  Checker checker{context,      model, layout,
                  wanted_queue, sign,  {[this] { ++losses; }, [](const auto&) {}}};
  Planner planner{context, model, wanted_queue, sign, checker, budget};
  SignClock clock{context, model, sign.queue};
};

TEST_CASE("queue: an entry behind a hole is not lost, and an empty place is no entry") {
  for (const char* quirk : {"queue_has_holes", "empty_entry_reads_4095"}) {
    Parts parts({quirk});
    for (int slot = 1; slot <= 9; ++slot) parts.run(parts.sign.queue.add(slot));
    parts.read_queue();
    for (int slot = 1; slot <= 8; ++slot) parts.run(parts.sign.queue.remove(slot));
    CHECK(!parts.read_queue().ours_are_missing);
    CHECK(parts.sign.queue.entries() == std::vector{9});
  }
}

TEST_CASE("queue: one of ours is never taken to be there only because it is listed") {
  Parts parts({"queue_has_stale_tail"});
  Queue& queue = parts.sign.queue;
  parts.run(queue.add(7));
  for (int attempt = 0; attempt < 2; ++attempt) {
    CHECK(queue.is_readable());
    parts.run(queue.remove(7));
    parts.read_queue();
    CHECK(!queue.has(7));
  }
  CHECK(!queue.is_readable());
  CHECK(!queue.owes_clear());
}

TEST_CASE("queue: a foreign entry is put back after a clear, and missed by nobody when it goes") {
  Parts parts;
  parts.read_queue();
  parts.run(Requests(parts.model).add(9, {}));
  CHECK(parts.read_queue().newcomers == std::vector{9});
  parts.run(parts.sign.queue.clear());
  CHECK(parts.run_all([&] { return parts.sign.queue.restore(); }) == Words{"add slot 9"});
  parts.read_queue();
  parts.run(Requests(parts.model).remove(9, {}));
  CHECK(!parts.read_queue().ours_are_missing);
}

TEST_CASE(
    "download evidence: other framings are tried once each, and a broadcast only where it is "
    "safe") {
  for (const bool is_alone : {true, false}) {
    DownloadEvidence evidence({}, is_alone, true);
    CHECK(evidence.went_missing({}, false));
    CHECK(!evidence.went_missing({}, false));
    int broadcasts = 0;
    int trials = 0;
    for (; const auto trial = evidence.next_trial(); ++trials) {
      CHECK(!evidence.is_unverifiable());
      broadcasts += trial->address == Framing::Address::broadcast ? 1 : 0;
      evidence.went_missing(*trial, false);
    }
    CHECK(std::pair(trials, broadcasts) == (is_alone ? std::pair(3, 2) : std::pair(1, 0)));
    CHECK(evidence.is_unverifiable());
    CHECK(!evidence.went_missing({}, false));
  }
}

TEST_CASE(
    "download evidence: what was found to work survives a restart, unless the sign has peers by "
    "then") {
  DownloadEvidence before({}, true, true);
  before.turned_up({Framing::Address::broadcast});
  for (const bool is_alone : {true, false}) {
    DownloadEvidence after({}, is_alone, true);
    after.recall(before.memory());
    CHECK((after.framing() == before.framing()) == is_alone);
  }
}

TEST_CASE("checker: the witness is written once, and its absence afterwards is a loss") {
  Parts parts;
  const Words first = parts.read_before_change();
  REQUIRE(first.size() == 3);
  CHECK(first[1].starts_with("register 99 = "));
  parts.checker.doubt();
  CHECK(parts.read_before_change() == Words{"read registers 99-99"});
  CHECK(parts.losses == 1);
  parts.rig.power("sign", true);
  parts.run(parts.checker.read_witness_since(never).value());
  CHECK(parts.losses == 2);
  CHECK(parts.reports == Words{"the sign has lost its contents; repainting"});
}

TEST_CASE("checker: reads that are refused or unanswered hold nothing up for long") {
  Parts parts({"register_read_refused", "queue_read_unanswered"});
  CHECK(parts.read_before_change().size() == 6);
  CHECK(!parts.checker.can_notice_loss());
  CHECK(!parts.checker.confirm({device::Urgency::command, parts.rig.now}));
  CHECK(mentions(join(parts.reports), "signgate verify"));
}

TEST_CASE("planner: a new page goes up before the old one comes down") {
  Parts parts;
  parts.sign.message_slots.on_download = [](int, const auto&) {};
  parts.read_before_change();
  parts.order([](CommandState& command_state) { command_state.added = {5}; });
  CHECK(parts.change_pages() == Words{"add slot 5"});
  parts.order([](CommandState& command_state) {
    command_state = {.added = {6}, .downloads = {{6, {"Six"}}}};
  });
  CHECK(parts.change_pages() ==
        Words{"read registers 99-99", "download slot 6: Six", "read the queue", "remove slot 5"});
  CHECK(parts.rig.pages() == Words{"Six"});
}

TEST_CASE("sign clock: it waits for the other signs, and owes a clear after its last frame") {
  Parts parts;
  parts.clock.on_frame = [](bool) {};
  device::Turn early(device::Urgency::poll, parts.rig.now);
  parts.clock.begin_if_due(early, device::ClockUse::shown, parts.rig.now + 1s);
  CHECK(!parts.clock.is_being_set());
  device::Turn turn(device::Urgency::poll, parts.rig.now += 1s);
  parts.clock.begin_if_due(turn, device::ClockUse::shown, parts.rig.now);
  CHECK(parts.run_all([&] { return parts.clock.next_part(); }) ==
        Words{"set the time", "set the date", "set the weekday"});
  CHECK(parts.sign.queue.owes_clear());
  CHECK(parts.clock.done_at() > parts.rig.now);
}

}  // namespace signgate::test::inview_parts
