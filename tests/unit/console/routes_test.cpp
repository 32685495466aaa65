#include "console/routes.hpp"

#include "base/file.hpp"
#include "unit/checks.hpp"

namespace signgate::test {

// The system tests try what the manual lists, so no route escapes them.
TEST_CASE("each route is in the manual, with its role") {
  const Words rows = split(read_file(SOURCE_DIR "/docs/reference/http.md", 1 << 20).value(), '\n');
  for (const console::Route& route : console::routes()) {
    std::string request = fmt::format("`{} /{}", route.method, route.path);
    replace_all(request, "PLANT", "plant");
    replace_all(request, "FILE", "");
    const auto is_its_row = [&](const std::string& row) {
      const Words cells = split(row, '|');
      return cells.size() > 3 &&
             (mentions(cells[1], request + "`") || mentions(cells[1], request + "?")) &&
             trim(cells[2]) == (route.role ? name_of(*route.role) : "anyone");
    };
    CHECK_MESSAGE(std::ranges::any_of(rows, is_its_row), request);
  }
}

}  // namespace signgate::test
