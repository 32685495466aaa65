#include <iostream>

#include "faults/episode.hpp"

int main(int argc, char** argv) {
  using namespace signgate;
  const Words arguments(argv + 1, argv + argc);
  if (arguments.size() < 2) {
    std::cerr << "usage: fault_simulation FIRST_SEED COUNT [--without-repair] [--verbose]\n";
    return 2;
  }
  const std::uint32_t first = std::stoul(arguments[0]);
  const std::uint32_t count = std::stoul(arguments[1]);
  std::uint32_t failed = 0;
  for (std::uint32_t seed = first; seed < first + count; ++seed) {
    const Words broken = test::run_episode(seed, !contains(arguments, "--without-repair"),
                                           contains(arguments, "--verbose"));
    if (!broken.empty()) std::cout << "seed " << seed << ": " << broken.front() << std::endl;
    failed += broken.empty() ? 0 : 1;
  }
  std::cout << "seeds: " << count - failed << " passed, " << failed << " failed\n";
  return failed == 0 ? 0 : 1;
}
