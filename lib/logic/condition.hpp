#pragma once

#include <unordered_map>

#include "logic/variable.hpp"

namespace signgate::logic {

/// A test of a source or of a variable. Messages with the same test share one.
///
/// It goes by the last good value: an alarm does not end because its source went quiet or bad.
class Condition : public Observed {
 public:
  Condition(const config::Condition& config, const Source& source);
  Condition(const config::Condition& config, const Variable& variable);

  /// Works it out: on a variable at any time, on a source at first. True if it has come on or gone
  /// off.
  bool compute();
  /// After this signal of its source has changed. True if the test has turned for that signal.
  bool follow(const Signal& signal);
  /// Fails if the signal's last reading is none that it can test.
  Result<> check(const Signal& signal) const;
  /// After signals have come into doubt, or ones on which it is not true have gone.
  void review();

  /// On a wildcard, whether it is true on any topic. Nothing until there is a value to test.
  std::optional<bool> truth() const { return truth_; }
  /// Whether that rests on its source's last word, with nothing missed since.
  bool is_verified() const { return verified_; }
  bool is_true_on(const Signal& signal) const { return true_on_.contains(&signal); }
  /// The first few topics on which it is true.
  Words topics(std::size_t most) const;

 private:
  Aspect aspect() const;
  bool passes_with_bit(bool bit) const;
  bool passes(double number) const;
  bool equals(const std::string& text, std::optional<double> number) const;
  std::optional<bool> test(const Variable& variable) const;
  bool holds_on(const Signal& signal) const;
  bool file(const Signal& signal);
  bool conclude();
  bool settle(std::optional<bool> truth, bool verified);

  const config::Condition& config_;
  const Source* source_ = nullptr;
  const Variable* variable_ = nullptr;
  std::optional<double> equals_number_;

  std::unordered_map<const Signal*, bool> true_on_;  // and whether that signal vouches for it
  std::size_t true_for_certain_ = 0;

  std::optional<bool> truth_;
  bool verified_ = false;
};

}  // namespace signgate::logic
