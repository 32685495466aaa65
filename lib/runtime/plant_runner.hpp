#pragma once

#include <map>
#include <memory>

#include "gateway/plant.hpp"
#include "link/link.hpp"

namespace signgate::runtime {

/// Runs a plant on the event loop: its ports, and one timer for all that is due.
class PlantRunner final : public gateway::Listener {
 public:
  PlantRunner(boost::asio::io_context& loop, gateway::Plant& plant);
  ~PlantRunner() override;
  PlantRunner(const PlantRunner&) = delete;
  PlantRunner& operator=(const PlantRunner&) = delete;

  /// Does what is due. Call it after anything that touches the plant.
  void pump();

  void plant_changed() override;

 private:
  struct Timer;
  struct Attachment {
    std::size_t fingerprint = 0;
    std::unique_ptr<link::Link> link;
  };

  std::unique_ptr<link::Link> connect(gateway::Line& line);

  boost::asio::io_context& loop_;
  gateway::Plant& plant_;
  std::map<std::string, Attachment> attachments_;
  std::unique_ptr<Timer> timer_;
};

}  // namespace signgate::runtime
