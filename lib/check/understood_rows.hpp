#pragma once

#include "config/plant.hpp"
#include "logic/alarm.hpp"

namespace signgate::check {

/// A row of an alarm table, in words.
struct UnderstoodRow {
  std::string id;
  std::string text;
  std::string priority;
  std::string zone;
  std::string source;
  std::string bit;
  std::string code;   // or what it tests in place of one
  std::string other;  // its delay, its slot, and the further cells that are in use

  bool operator==(const UnderstoodRow&) const = default;
};

/// Of all tables, in the order of their files.
std::vector<UnderstoodRow> understood_rows(const config::Plant& plant);

/// With the name of each wildcard, in braces, in place of its level.
logic::AlarmFacts sample_of(const config::AlarmTable& table, const config::AlarmSource& source,
                            const config::AlarmRow& row);

}  // namespace signgate::check
