#pragma once

#include <random>

#include "base/time.hpp"

namespace signgate::test {

/// The same throws for a seed on every platform, which the standard distributions do not promise.
class Dice {
 public:
  explicit Dice(std::uint32_t seed) : random_(seed) {}

  std::size_t below(std::size_t limit) { return random_() % limit; }
  bool one_in(std::size_t count) { return below(count) == 0; }
  Duration up_to(std::chrono::milliseconds limit) {
    return std::chrono::milliseconds(below(limit.count()));
  }

 private:
  std::mt19937 random_;
};

}  // namespace signgate::test
