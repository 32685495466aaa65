#pragma once

#include "config/computation.hpp"
#include "config/condition.hpp"

namespace signgate::config {

/// What starts a timer or a count afresh.
struct Trigger {
  enum class Kind {
    edge,    // the condition comes true
    change,  // its variable changes to anything but zero
    shift,   // a shift of its schedule begins
  };

  Kind kind = Kind::edge;
  Condition when;

  /// For people: "as each shift begins".
  std::string text(const Variables& variables) const;
};

// Each gives nothing if a variable's section lacks the key.
std::optional<Condition> condition_at(const Section& section, const char* key,
                                      VariableScope& scope);
std::optional<Trigger> trigger_at(const Section& section, const char* key, VariableScope& scope);

}  // namespace signgate::config
