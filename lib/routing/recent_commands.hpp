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
  bool is_repeat(const std::string& target, const device::Request& request, TimePoint now);

  /// For a command that never ran, and may be tried again.
  void forget(const std::string& target, const Json& id);

 private:
  struct Seen {
    std::size_t arguments;
    TimePoint at;
  };

  std::unordered_map<std::size_t, Seen> seen_;
  std::deque<std::pair<std::size_t, TimePoint>> order_;
};

}  // namespace signgate::routing
