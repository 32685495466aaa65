#include "check/checks.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("check warns when a bus cannot carry what the file asks") {
  std::string points = "points:\n";
  for (int i = 1; i <= 50; ++i)
    points += fmt::format("  p{0}: {{address: CW{0}, poll: 200ms}}\n", i);
  CHECK(
      mentions(join(warnings_in(Rig::one("mitsubishi-alpha2", points))), "cannot carry its polls"));
  std::string signs = "buses: {line: {port: /dev/null}}\ndevices:\n";
  for (int i = 1; i <= 90; ++i) {
    signs += fmt::format(
        "  s{0}: {{bus: line, model: inview-p44, address: {0}, variables: {{v: {{register: "
        "0}}}}}}\n",
        i);
    if (i == 30) CHECK(warnings_in(signs).empty());
  }
  CHECK(mentions(join(warnings_in(signs)), "cannot carry all its values"));
}

}  // namespace signgate::test
