#include "dry_run.hpp"

#include <set>

#include "base/topic.hpp"

namespace signgate::cli {
namespace {

void fix_values(config::Variables& variables, const DryRun::Values& values) {
  for (config::Variables::Entry& entry : variables.entries) {
    config::Variable variable = *entry;
    variable.stale_after.reset();
    for (const auto& [name, value] : values) {
      if (name == variable.name && !(variable.can_be_set() && read_date_time(value)))
        variable.computation.reset();
    }
    entry = std::make_shared<const config::Variable>(std::move(variable));
  }
}

/// So that the delays of conditions on schedules have run.
Duration lead_for(const config::Plant& plant) { return plant.schedules.empty() ? 0h : 12h; }

}  // namespace

DryRun::DryRun(config::Plant plant, const std::string& device, WallTime at, Duration earlier,
               const Values& values)
    : Testbed(at - earlier - lead_for(plant)),
      log_([this](Level, const std::string& line) { errors_.push_back(line); }, Level::warning),
      plant_(storage_, log_, {[this] { return now; }, [this] { return wall_time(); }}),
      router_(plant_) {
  std::erase_if(plant.devices, [&](const config::Device& it) { return it.name != device; });
  plant.devices.front().bindings.clear();
  plant.groups.clear();
  fix_values(plant.variables, values);
  fix_values(plant.devices.front().variables, values);
  running_ = &plant_;
  plant_.configure(plant);
  plant_.set_broker_connected(true, now);
  router_.follow_plant({}, "");
  if (wireless() == nullptr) attach(*plant_.lines().front(), plant);

  // The port stays closed, which spares a day's worth of frames.
  run_for(lead_for(plant));
  for (const auto& [name, value] : values) give(name, value);
  run_for(earlier);
  plant_.devices().front()->advance(now);
}

bool DryRun::has_ended(const device::Page& page) const {
  const logic::Alarm* alarm = page.kind == device::Page::Kind::alarm
                                  ? find_in(plant_.alarms().all(), page.edition)
                                  : nullptr;
  return alarm != nullptr && !alarm->is_active();
}

bool DryRun::has_all_in_lineup() const {
  const Words active = sign().playlist().active();
  return std::all_of(active.begin(), active.end(),
                     [&](const std::string& id) { return sign().lineup().find(id) != nullptr; });
}

void DryRun::watch_turns(const std::function<void(const device::Page&)>& visit) {
  std::set<std::string> seen;
  const auto has_news = [&] {
    const auto winners = sign().lineup().winners();
    return std::any_of(winners.begin(), winners.end(),
                       [&](const device::Page& page) { return !seen.contains(page.id); });
  };
  const auto visit_news = [&] {
    for (const device::Page& page : sign().lineup().winners()) {
      if (!seen.contains(page.id)) visit(page);
      seen.insert(page.id);
    }
  };
  visit_news();
  if (has_all_in_lineup()) return;
  phase_ = Phase::only_sign_runs;
  if (wireless() == nullptr) plant_.lines().front()->opened(now);
  // A sign whose memory wears may put the next turn off for minutes.
  constexpr Duration longest_wait = 1h;
  while (run_until(has_news, longest_wait)) visit_news();
}

void DryRun::step() {
  if (phase_ == Phase::plant_runs) return Testbed::step();
  if (wireless() == nullptr) {
    deliver_replies();
    const SteadyClock frozen = [this] { return now; };
    return plant_.lines().front()->advance(Slice(frozen));
  }
  wireless()->advance(now);
  if (auto* screen = dynamic_cast<device::ScreenDelivery*>(wireless()))
    screen->note_drawn(screen->fetch(now).number, now);
}

TimePoint DryRun::due() const {
  if (phase_ == Phase::plant_runs) return Testbed::due();
  // A browser must not fall silent.
  if (wireless() != nullptr) return std::min(wireless()->due(), now + 1s);
  return std::min(wires_due(), plant_.lines().front()->due());
}

void DryRun::give(const std::string& name, const std::string& value) {
  logic::Logic& logic = plant_.logic();
  const logic::Consumers* input = logic.find_set_input(sign().name(), name);
  if (input == nullptr) input = logic.find_set_input(config::plant_target, name);
  if (input == nullptr) input = logic.find({logic::SourceId::Kind::point, name});
  if (input != nullptr) {
    logic.take(*input, {value}, {.name = name, .origin = name, .at = now}, now);
    return logic.settle(now);
  }
  const auto is_its_source = [&](const auto& entry) {
    return entry.first.kind == logic::SourceId::Kind::topic &&
           filter_covers(entry.first.name, name);
  };
  if (std::any_of(logic.inputs().begin(), logic.inputs().end(), is_its_source))
    return router_.receive({.topic = name, .payload = value}, {}, now);
  if (const auto message = index_named(sign().config().messages, name);
      message && sign().config().messages[*message].when.kind == config::Condition::Kind::manual) {
    plant_.devices().front()->playlist().set_raised(*message, read_bool(value).value_or(false));
    return;
  }
  Words known = names_in(sign().config().variables);
  for (const config::Variable& variable : plant_.config().variables) {
    add_once(known, variable.name);
  }
  for (const auto& entry : logic.inputs()) {
    if (!entry.first.name.empty()) add_once(known, entry.first.name);
  }
  errors_.push_back(
      fmt::format("{} is no variable, topic, point or manual message of this sign; {}", quote(name),
                  suggest(name, known)));
}

}  // namespace signgate::cli
