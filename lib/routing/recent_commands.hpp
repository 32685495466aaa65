#pragma once

#include <deque>
#include <unordered_map>

#include "device/command.hpp"

namespace signgate::routing {

/// Tells a second delivery of a command from a new one. Only a command with an `id` can be a
/// repeat, and only of the last one with that `id` and target: some screens give every button one
/// id.
class RecentCommands {
 public:
  static constexpr Duration memory = 60s;
  static constexpr std::size_t capacity = 8192;

  /// Remembers it, and says whether it was known.
  bool is_repeat(const std::string& target, const device::Request& request, TimePoint now) {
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

  /// For a command that never ran, and may be tried again.
  void forget(const std::string& target, const Json& id) {
    if (!id.is_null()) seen_.erase(command_key(target, id));
  }

 private:
  static std::size_t command_key(const std::string& target, const Json& id) {
    return std::hash<std::string>()(target + '/' + dump(id));
  }

  struct Seen {
    std::size_t arguments;
    TimePoint at;
  };

  std::unordered_map<std::size_t, Seen> seen_;
  std::deque<std::pair<std::size_t, TimePoint>> order_;
};

}  // namespace signgate::routing
