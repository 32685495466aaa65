#include "base/log.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("the log holds back a subject that repeats itself, and counts what it held") {
  Words lines;
  TimePoint now;
  Log log([&](Level, const std::string& line) { lines.push_back(line); }, Level::info,
          [&] { return now; });
  for (int i = 0; i < 1000; ++i) log.warn("press1", "bad\nforged line");
  log.warn("press2", "other");
  CHECK(lines.size() == 11);
  CHECK(lines[0] == "press1: bad?forged line");
  now += 10s;
  log.warn("press1", "again");
  CHECK(lines.back() == "press1: again (and 990 more lines not logged)");
}

}  // namespace signgate::test
