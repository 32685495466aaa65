#pragma once

#include "routing/router.hpp"

namespace signgate::routing {

/// One sign of a plant file on a made-up clock, with no wire, broker or disk: the real logic
/// decides what it would show.
class DryRun {
 public:
  /// A variable, a topic or a point, and its value as the source would send it.
  using Values = std::vector<std::pair<std::string, std::string>>;

  /// The values come in their order, `earlier` before `at`. A computed variable that is given a
  /// value keeps that. The device must be in the plant.
  DryRun(config::Plant plant, const std::string& device, const families::Registry& registry,
         WallTime at, Duration earlier, const Values& values);

  const device::Device& sign() const { return *plant_.devices().front(); }
  /// What could not be used of the values.
  const Words& errors() const { return errors_; }

 private:
  void advance_by(Duration time);
  void give(const std::string& name, const std::string& value);

  TimePoint now_{};
  WallTime start_;
  store::NullStorage storage_;
  Words errors_;
  Log log_;
  gateway::Plant plant_;
  Router router_;
};

}  // namespace signgate::routing
