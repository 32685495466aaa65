#include "families/alpha_industrial/registers.hpp"

#include "unit/checks.hpp"

namespace signgate::test::write_plans {

using namespace alpha_industrial;

TEST_CASE("alpha industrial: writes are merged or split by least wire time") {
  const auto plan = [](std::initializer_list<int> dirty, Need others) {
    std::array<Need, variable_count> needs{};
    needs.fill(others);
    for (const int number : dirty) needs[number] = Need::write;
    return plan_writes(needs, 60, true);
  };
  // Two single writes with replies are 68 characters; one of n registers is 36 + 4n.
  CHECK(plan({0, 5}, Need::none) == std::vector<Run>{{0, 6}});
  CHECK(plan({0, 9}, Need::none) == std::vector<Run>{{0, 1}, {9, 1}});
  CHECK(plan({0, 2}, Need::keep_out) == std::vector<Run>{{0, 1}, {2, 1}});
  CHECK(plan({}, Need::write) == std::vector<Run>{{0, 60}, {60, 40}});

  std::array<Need, variable_count> needs{};
  needs.fill(Need::write);
  needs[60] = Need::write_with_previous;
  CHECK(plan_writes(needs, 60, true) == std::vector<Run>{{0, 59}, {59, 41}});
}

}  // namespace signgate::test::write_plans
