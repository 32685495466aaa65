#include "base/log.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/strings.hpp"

namespace signgate {

void Log::write(Level level, std::string_view subject, std::string_view text) {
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

}  // namespace signgate
