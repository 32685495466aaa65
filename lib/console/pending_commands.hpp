#pragma once

#include "gateway/plant.hpp"
#include "http/message.hpp"

namespace signgate::console {

/// The console's commands. Each is answered when all its recipients have given their results.
class PendingCommands final : public gateway::Listener {
 public:
  explicit PendingCommands(gateway::Plant& plant);

  /// Each target is a device, a group or the plant. With a `fault`, they all reject it.
  void submit(const Words& targets, device::Request request, const std::optional<Error>& fault,
              const http::Respond& respond);

  void result(const std::string& device, const device::Request& request,
              const device::Verdict& verdict) override;

 private:
  struct Waiting {
    http::Respond respond;
    std::size_t expected;
    Json results = Json::array();
  };

  gateway::Plant& plant_;
  std::map<std::uint64_t, Waiting> waiting_;
  std::uint64_t tickets_;
};

}  // namespace signgate::console
