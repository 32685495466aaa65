#pragma once

#include "logic/condition.hpp"

namespace signgate::logic {

/// `all`, `any` or `not`. A part that has no value yet leaves it open, unless another settles it.
class Combination final : public Condition, private Observer {
 public:
  using Outdated = std::map<std::size_t, Combination*>;  // by number, which puts parts first

  /// When a part changes, it puts itself on `outdated`. It is worked out only once the whole
  /// message has been taken in, or two values that change together could make it true in passing.
  Combination(config::Condition::Kind kind, std::vector<Condition*> parts, std::size_t number,
              Outdated& outdated);

  void compute(TimePoint now);

 private:
  void condition_changed() override;
  void unreadable(const Error& error) override { report(error); }

  config::Condition::Kind kind_;
  std::vector<Condition*> parts_;
  std::size_t number_;
  Outdated& outdated_;
};

}  // namespace signgate::logic
