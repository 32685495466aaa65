#pragma once

#include "config/rise.hpp"

namespace signgate::config {

/// `rate`: how fast a counter has risen of late.
struct Rate final : Computation {
  std::size_t counter = 0;
  Duration over = 10min;
  Duration per = 1h;
  CounterLimits limits;

  Keys keys() {
    return Keys{param::text("rate", "how fast this variable rises"),
                {over, duration("over", "with rate: the time that it looks back", 1s, 24h * 7)},
                {per, duration("per", "with rate: the time that it is given for", 1s, 24h * 7)}} +
           limits.keys();
  }
  Inputs inputs() const override { return {{counter}}; }
  std::string text(const Variables& variables) const override;
  void complete(Variable& variable, const Section& section,
                const Variables& variables) const override;
};

ComputationPtr read_rate(const Section& section, VariableScope& scope);

}  // namespace signgate::config
