#include "check/checks.hpp"

#include "device/dry_driver.hpp"
#include "device/family.hpp"
#include "text/markup.hpp"
#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a message is too wide from the length of value that leaves the sign's edge") {
  // 120 pixels hold 20 characters of five pixels with their gaps.
  const Rig rig(Rig::one(
      "inview-p42",
      "variables: {n: {}, state: {labels: {0: OK, 1: STOPPED}}, mode: {labels: {0: ON}}}"));
  const config::Plant& plant = rig.config();
  const device::DryDriver driver(plant.devices[0], plant.buses[0]);
  const auto too_wide_at = [&](const std::string& text) {
    return check::VariableCheck().too_wide_at({.markup = text::parse_markup(text).value()},
                                              *driver);
  };
  CHECK(too_wide_at("1234567890123456{n}") == 5);
  CHECK(too_wide_at("{n}123456789012{n}") == 5);
  CHECK(too_wide_at("123456789{state}{n}") == 5);
  CHECK(too_wide_at("1234567890123456{mode}") == 5);  // a value without a label shows as it is
  CHECK(too_wide_at("1234567890{n}") == std::nullopt);
  CHECK(too_wide_at("<scroll>1234567890123456{n}") == std::nullopt);
}

}  // namespace signgate::test
