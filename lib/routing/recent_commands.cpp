#include "routing/recent_commands.hpp"

namespace signgate::routing {
namespace {

std::size_t command_key(const std::string& target, const Json& id) {
  return std::hash<std::string>()(target + '/' + dump(id));
}

}  // namespace

bool RecentCommands::is_repeat(const std::string& target, const device::Request& request,
                               TimePoint now) {
  if (request.id.is_null()) return false;
  for (; !order_.empty() && (order_.size() >= capacity || order_.front().second + memory <= now);
       order_.pop_front()) {
    const auto oldest = seen_.find(order_.front().first);
    if (oldest != seen_.end() && oldest->second.at == order_.front().second) seen_.erase(oldest);
  }
  const std::size_t key = command_key(target, request.id);
  const std::size_t arguments = request.digest();
  if (const auto before = seen_.find(key);
      before != seen_.end() && before->second.arguments == arguments)
    return true;
  seen_[key] = {arguments, now};
  order_.emplace_back(key, now);
  return false;
}

void RecentCommands::forget(const std::string& target, const Json& id) {
  if (!id.is_null()) seen_.erase(command_key(target, id));
}

}  // namespace signgate::routing
