#pragma once

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::publishing {

/// Keeps the outputs' topics as the logic has them. It publishes only while the gateway has caught
/// up with the broker, so nothing from a gap or a stored state flashes by.
class TopicOutputs final : public gateway::Listener {
 public:
  TopicOutputs(gateway::Plant& plant, mqtt::Outlet& outlet) : plant_(plant), outlet_(outlet) {}

  /// The broker may have lost what it had.
  void connected() { must_repeat_ = true; }

  void plant_changed() override { has_new_file_ = true; }
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  void note_topics();

  gateway::Plant& plant_;
  mqtt::Outlet& outlet_;
  std::map<std::string, std::string> published_;  // by topic
  bool must_repeat_ = false;
  bool has_new_file_ = false;
};

}  // namespace signgate::publishing
