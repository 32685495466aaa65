#pragma once

#include <unordered_set>

#include "logic/variable.hpp"

namespace signgate::logic {

/// A test of a source or of a variable. Messages with the same test share one.
///
/// It goes by the last good value: an alarm does not end because its source went quiet or bad.
class Condition : public Observed {
 public:
  Condition(const config::Condition& config, const Source& source);
  Condition(const config::Condition& config, const Variable& variable);

  /// Works it out afresh. True if it has come on or gone off.
  bool compute();
  /// After this signal of its source has changed. True if the test has turned for that signal.
  bool follow(const Signal& signal);
  /// Fails if the signal's last reading is none that it can test.
  Result<> check(const Signal& signal) const;
  /// The signal, on which it is not true, is about to go.
  void forget(const Signal& signal);

  /// On a wildcard, whether it is true on any topic. Nothing until there is a value to test.
  std::optional<bool> truth() const { return truth_; }
  /// Whether that rests on its source's last word, with nothing missed since.
  bool is_verified() const { return verified_; }
  bool is_true_on(const Signal& signal) const { return true_on_.contains(&signal); }
  /// The first few topics on which it is true.
  Words topics(std::size_t most) const;

 private:
  Aspect aspect() const { return config_.equals ? Aspect::text : Aspect::number; }
  bool passes(double number) const;
  bool equals(const std::string& text, std::optional<double> number) const;
  std::optional<bool> test(const Variable& variable) const;
  bool file(const Signal& signal);
  bool conclude();
  bool settle(std::optional<bool> truth, bool verified);

  const config::Condition& config_;
  const Source* source_ = nullptr;
  const Variable* variable_ = nullptr;
  std::optional<double> equals_number_;

  using Members = std::unordered_set<const Signal*>;
  Members true_on_;
  Members in_doubt_;
  std::size_t true_in_doubt_ = 0;

  std::optional<bool> truth_;
  bool verified_ = false;
};

}  // namespace signgate::logic
