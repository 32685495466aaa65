#pragma once

#include "device/family.hpp"

namespace signgate::check {

/// Warns of what signs will make of their tables' texts.
class AlarmTextCheck {
 public:
  explicit AlarmTextCheck(const config::Plant& plant) : plant_(plant) {}

  void check(const device::Driver& driver, const device::Family& family,
             config::Diagnostics& diagnostics);

 private:
  const config::Plant& plant_;
  std::map<std::pair<std::string, text::Charset>, std::vector<logic::Alarm>> samples_by_table_;
};

/// Warns of a table, or a row of it, that no sign shows.
void check_reach(const config::AlarmTable& table, const config::Plant& plant,
                 config::Diagnostics& diagnostics);

}  // namespace signgate::check
