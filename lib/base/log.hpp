#pragma once

#include <fmt/core.h>

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "base/rate_limit.hpp"
#include "base/strings.hpp"

namespace signgate {

enum class Level { debug, info, warning, error };

/// One line for each event, about a subject: a device, a bus, "mqtt". Each subject and level gets
/// 10 lines at once, and then one every 10 s; debug is not limited. For the event loop's thread
/// only.
class Log {
 public:
  using Sink = std::function<void(Level, const std::string&)>;

  explicit Log(Sink sink, Level threshold = Level::info,
               std::function<TimePoint()> now = Clock::now)
      : sink_(std::move(sink)), threshold_(threshold), now_(std::move(now)) {}

  bool wants(Level level) const { return level >= threshold_; }

  void debug(std::string_view subject, std::string_view text) {
    write(Level::debug, subject, text);
  }
  void info(std::string_view subject, std::string_view text) { write(Level::info, subject, text); }
  void warn(std::string_view subject, std::string_view text) {
    write(Level::warning, subject, text);
  }
  void error(std::string_view subject, std::string_view text) {
    write(Level::error, subject, text);
  }

  void write(Level level, std::string_view subject, std::string_view text) {
    if (!wants(level)) return;
    std::size_t suppressed = 0;
    if (level != Level::debug) {
      constexpr std::size_t most_subjects = 20'000;
      if (allowances_.size() > most_subjects) allowances_.clear();
      Allowance& allowance = allowances_[{std::string(subject), level}];
      if (!allowance.limit.try_take(now_())) {
        ++allowance.suppressed;
        return;
      }
      suppressed = std::exchange(allowance.suppressed, 0);
    }
    std::string line = fmt::format("{}: {}", subject, text);
    // Users' text must not forge a line or steer a terminal.
    std::ranges::replace_if(
        line, [](unsigned char byte) { return byte < 0x20 || byte == 0x7F; }, '?');
    line = without_controls(line);
    if (suppressed > 0) line += fmt::format(" (and {} more lines not logged)", suppressed);
    sink_(level, line);
  }

  /// For a list that is bounded, and of no use in part.
  void unlimited(Level level, const std::string& line) {
    if (wants(level)) sink_(level, line);
  }

 private:
  struct Allowance {
    RateLimit limit{10, 10s};
    std::size_t suppressed = 0;
  };

  Sink sink_;
  Level threshold_;
  std::function<TimePoint()> now_;
  std::map<std::pair<std::string, Level>, Allowance> allowances_;
};

/// Writes to stderr from a thread of its own, so that a stalled reader never stalls the caller.
/// Under systemd the lines carry journal priorities instead of times.
Log::Sink stderr_sink();

}  // namespace signgate
