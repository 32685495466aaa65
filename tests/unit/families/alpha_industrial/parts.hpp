#pragma once

#include "families/alpha_industrial/driver.hpp"
#include "unit/checks.hpp"

namespace signgate::test::inview_parts {

using namespace alpha_industrial;

/// A sign, and the parts of a driver for it, each to be tested by itself. Steps go straight to the
/// simulator.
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
    if (reply.empty() && step.take_silence) {
      step.take_silence(rig.now);
    } else {
      (void)step.take_reply(reply, rig.now);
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

  void change_command_state(const std::function<void(CommandState&)>& change) {
    CommandState command_state = wanted_queue.command_state();
    change(command_state);
    wanted_queue.set_command_state(command_state);
    planner.start_over();
  }

  Rig rig;
  const config::Device& config = rig.config().devices[0];
  device::Lineup lineup{config};
  device::Wire wire{rig.config().buses[0]};
  Words reports;
  int losses = 0;
  device::Context context{config,
                          lineup,
                          &wire,
                          [this] { return WallTime(rig.now.time_since_epoch() + rig.wall_offset); },
                          [this](const Error& error) { reports.push_back(error.message); },
                          [] {}};
  Model model = model_of(config);
  Layout layout = layout_of(config, model);
  SignState sign{context, model, layout, [] { return std::vector<Registers*>{}; }};
  WantedQueue wanted_queue{context, model, layout};
  device::WearBudget budget{context, 40000};
  Checker checker{context,      model, layout,
                  wanted_queue, sign,  {[this] { ++losses; }, [](const auto&) {}}};
  Planner planner{context, model, wanted_queue, sign, checker, budget};
  SignClock clock{context, model, sign.queue};
};

}  // namespace signgate::test::inview_parts
