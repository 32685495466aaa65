#pragma once

#include <cstdlib>
#include <ctime>
#include <optional>
#include <string>

namespace signgate::test {

/// The process's time zone, for as long as this lives.
class TimeZone {
 public:
  // As rules, which need no zone files.
  static constexpr const char* utc = "UTC0";
  static constexpr const char* berlin = "CET-1CEST,M3.5.0,M10.5.0/3";
  static constexpr const char* chicago = "CST6CDT,M3.2.0,M11.1.0";

  explicit TimeZone(const char* rule) {
    if (const char* before = std::getenv("TZ")) before_ = before;
    setenv("TZ", rule, 1);
    tzset();
  }
  ~TimeZone() {
    before_ ? setenv("TZ", before_->c_str(), 1) : unsetenv("TZ");
    tzset();
  }
  TimeZone(const TimeZone&) = delete;
  TimeZone& operator=(const TimeZone&) = delete;

 private:
  std::optional<std::string> before_;
};

}  // namespace signgate::test
