// Any text is refused as an expression, or gives a finite result or none.
#include "config/expression.hpp"

#include <cmath>

#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  test::FuzzInput input(data, size);
  config::Expression::Programs programs;
  const auto expression = config::Expression::parse(
      input.bytes(), [](const std::string& name) { return name == "a-1"; }, programs);
  if (!expression) return 0;
  for (const double value : {0.0, -1.5, 1e300}) {
    const auto result = expression->evaluate(std::vector(expression->names().size(), value));
    test::insist(!result || std::isfinite(*result));
  }
  return 0;
}
