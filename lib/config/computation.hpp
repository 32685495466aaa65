#pragma once

#include <memory>

#include "config/condition.hpp"
#include "config/key.hpp"

namespace signgate::config {

class Variables;

/// How a variable is worked out, in place of a source. Each kind has a file with its keys and its
/// reader, and an entry in the table in computation.cpp.
struct Computation {
  struct Inputs {
    std::vector<std::size_t> variables;  // by their places in the same list
    std::vector<const Condition*> conditions;
    std::vector<const Source*> sources;
  };

  virtual ~Computation() = default;

  virtual Inputs inputs() const { return {}; }
  /// For people.
  virtual std::string text(const Variables& variables) const = 0;
  /// Whether the variable has a `set/` input all the same.
  virtual bool can_be_set() const { return false; }
  /// Whether there is a `previous` of it.
  virtual bool is_set_back() const { return false; }
  /// Once all variables have been read: fills in what its own leaves out.
  virtual void complete(Variable& /*variable*/, const Section& /*section*/,
                        const Variables& /*variables*/) const {}
};

using ComputationPtr = std::shared_ptr<const Computation>;

/// Of all kinds.
Keys computation_keys();
/// Those of them that pick a kind.
Words computation_names();

/// From a variable's section that has any of those keys. Null if it is wrong, which is reported.
ComputationPtr read_computation(const Section& section, VariableScope& scope);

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

Key reset_key();

// Each gives nothing if a variable's section lacks the key.
std::optional<Condition> condition_at(const Section& section, const char* key,
                                      VariableScope& scope);
std::optional<Trigger> trigger_at(const Section& section, const char* key, VariableScope& scope);

}  // namespace signgate::config
