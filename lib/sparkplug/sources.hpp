#pragma once

#include "base/backoff.hpp"
#include "gateway/plant.hpp"
#include "sparkplug/intake.hpp"
#include "sparkplug/remote_node.hpp"

namespace signgate::sparkplug {

/// Feeds variables and conditions from other edge nodes' metrics, and asks those nodes for births.
class Sources final : public gateway::Listener {
 public:
  Sources(gateway::Plant& plant, mqtt::Outlet& outlet, Intake& intake)
      : plant_(plant), outlet_(outlet), intake_(intake) {}

  Words filters() const;
  void receive(const mqtt::Message& message, TimePoint now);
  void connection_lost(TimePoint now);

  void plant_changed() override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  using Pair = std::pair<std::string, std::string>;

  struct Followed {
    RemoteNode node;
    std::multimap<Pair, const logic::Input*> inputs;  // by device and metric
    Backoff backoff{2s, 60s};
    TimePoint ask_at = long_ago;
    TimePoint settle_at = never;
  };

  RemoteNode::Tell teller(Followed& followed, TimePoint now);
  void feed(const logic::Input& input, const logic::Reading& reading, logic::Arrival arrival,
            TimePoint now);
  static void report_missing_metrics(const Followed& followed, const Topic& birth);
  void settle(Followed& followed, TimePoint now);
  TimePoint ask_at(const Followed& followed) const;

  gateway::Plant& plant_;
  mqtt::Outlet& outlet_;
  Intake& intake_;
  std::map<Pair, Followed> followed_;  // by group and node
  bool inputs_are_new_ = false;
};

}  // namespace signgate::sparkplug
