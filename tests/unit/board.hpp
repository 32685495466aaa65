#pragma once

#include "support/time_zone.hpp"
#include "unit/checks.hpp"

namespace signgate::test {

/// A plant that starts at a given local time, in Berlin.
class Board {
 public:
  Board(const std::string& yaml, const std::string& start);

  WallTime wall() const { return WallTime(rig.now.time_since_epoch() + rig.wall_offset); }
  /// As an administrator or NTP does: no time passes.
  void set_clock(const std::string& time);
  /// The gateway runs meanwhile, and for 300 ms more.
  void run_to(const std::string& time);
  /// The same while it is stopped.
  void sleep_to(const std::string& time);
  void publish(const std::string& topic, const std::string& payload);

  /// What a top-level variable shows.
  std::string operator[](const std::string& variable);
  /// The first letter of each character's colour on the sign's first page: "ggrr".
  std::string colors(const std::string& device = "sign");

  TimeZone zone{TimeZone::berlin};
  Rig rig;
};

/// A plant with these top-level keys, and a sign that shows nothing.
std::string without_messages(const std::string& top);

}  // namespace signgate::test
