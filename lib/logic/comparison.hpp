#pragma once

#include "logic/source.hpp"
#include "logic/variable.hpp"

namespace signgate::logic {

/// The test that a condition puts to one value. `held` says that it was true before, which is when
/// the deadband counts.
class Comparison {
 public:
  explicit Comparison(const config::Condition& config);

  ReadAs read_as() const { return read_as_; }
  /// Fails if the signal's last reading is none that it can test.
  Result<> check(const Signal& signal) const;

  bool holds_on(const Signal& signal, bool held = false) const;
  /// Nothing until the variable has a value to test.
  std::optional<bool> holds_for(const Variable& variable, bool held) const;

 private:
  bool passes_with_bit(bool bit) const;
  bool equals(const std::string& text, std::optional<double> number) const;

  const config::Condition& config_;
  std::vector<double> numbers_;  // of `equals`
  Words words_;                  // the rest of it
  ReadAs read_as_;
};

}  // namespace signgate::logic
