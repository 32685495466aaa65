#pragma once

#include "logic/condition.hpp"
#include "logic/update_queue.hpp"
#include "logic/variable.hpp"

namespace signgate::logic {

/// A variable that is worked out from others, from conditions, or from the time.
class ComputedVariable : public Variable, public Derived, private Observer {
 public:
  ComputedVariable(const config::Variable& config, UpdateQueue& updates)
      : Variable(config), Derived(updates) {}

  bool is_verified() const override { return good() && is_verified_ == true; }
  const Sample* last_sample() const override { return has_value() ? &sample_ : nullptr; }
  const Sample* last_whole() const override {
    return has_value() && sample_.is_whole() ? &sample_ : nullptr;
  }
  std::vector<const Variable*> inputs() const override { return {inputs_.begin(), inputs_.end()}; }
  void make_decisive() override;
  /// For one that has a `set/` input: whether that may take the reading.
  virtual Result<> check(const Reading& /*reading*/, WallTime /*wall*/) const { return {}; }

  void depend_on(Variable& input);
  void depend_on(Condition& input) { input.add_observer(*this); }

 protected:
  struct Outcome {
    Quality quality = Quality::good;
    double number = 0;  // before its own scaling
    bool is_verified = true;
    const Sample* rests_on = nullptr;  // null: on the time alone
    WallTime changes_at = no_date;
  };

  virtual Outcome evaluate(TimePoint now, WallTime wall) = 0;

 private:
  WallTime compute(TimePoint now, WallTime wall) override;
  void condition_changed() override { mark_dirty(); }
  void unreadable(const Error& error) override { report(error); }

  std::vector<Variable*> inputs_;
  Sample sample_;
  std::optional<bool> is_verified_;  // nothing until it is first worked out
};

}  // namespace signgate::logic
