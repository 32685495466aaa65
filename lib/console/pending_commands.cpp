#include "console/pending_commands.hpp"

#include "console/errors.hpp"

namespace signgate::console {

PendingCommands::PendingCommands(gateway::Plant& plant)
    : plant_(plant), tickets_(unix_milliseconds(plant.wall_time())) {
  plant_.add_listener(*this);
}

void PendingCommands::submit(const Words& targets, device::Request request,
                             const std::optional<Error>& fault, const http::Respond& respond) {
  constexpr std::size_t most_waiting = 64;
  if (targets.empty()) return respond(http::json_response({{"results", Json::array()}}));
  if (waiting_.size() >= most_waiting)
    return respond(response_for({ErrorCode::queue_full, "too many commands are waiting"}));
  request.sender = "console";
  request.ticket = ++tickets_;
  std::size_t recipients = 0;
  for (const std::string& target : targets) recipients += plant_.recipients(target).size();
  waiting_[request.ticket] = {respond, recipients};
  const TimePoint now = plant_.now();
  for (const std::string& target : targets) {
    if (fault) {
      plant_.reject(target, request, *fault);
    } else {
      plant_.submit(target, request, now);
    }
  }
}

void PendingCommands::result(const std::string& device, const device::Request& request,
                             const device::Verdict& verdict) {
  const auto found = waiting_.find(request.ticket);
  if (found == waiting_.end()) return;
  Waiting& waiting = found->second;
  waiting.results.push_back(to_json(request, verdict));
  waiting.results.back()["device"] = device;
  if (waiting.results.size() < waiting.expected) return;
  waiting.respond(http::json_response({{"results", waiting.results}}));
  waiting_.erase(found);
}

}  // namespace signgate::console
