#pragma once

#include <memory>

#include "config/key.hpp"

namespace signgate::config {

struct Condition;
class Variables;

/// How a variable is worked out, in place of a source. Each kind has a file with its keys and its
/// reader, and an entry in the table in computation.cpp.
struct Computation {
  struct Inputs {
    std::vector<std::size_t> variables;  // by their places in the same list
    std::vector<const Condition*> conditions;
  };

  virtual ~Computation() = default;

  virtual Inputs inputs() const { return {}; }
  /// For people.
  virtual std::string text(const Variables& variables) const = 0;
  /// Whether the variable has a `set/` input all the same.
  virtual bool can_be_set() const { return false; }
};

using ComputationPtr = std::shared_ptr<const Computation>;

/// Of all kinds.
Keys computation_keys();
/// Those of them that pick a kind.
Words computation_names();

/// From a variable's section that has any of those keys. Null if it is wrong, which is reported.
ComputationPtr read_computation(const Section& section, VariableScope& scope);

}  // namespace signgate::config
