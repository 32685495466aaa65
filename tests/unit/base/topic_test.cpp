#include "base/topic.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("topic filters match as MQTT says") {
  CHECK(filter_covers("a/+/c", "a/b/c"));
  CHECK(filter_covers("a/#", "a"));
  CHECK(filter_covers("a/#", "a/+/c"));
  CHECK(!filter_covers("a/+", "a/#"));
  CHECK(!filter_covers("a/+", "a/b/c"));
  CHECK(!filter_covers("#", "$SYS/x"));
  CHECK(!is_valid_filter("a/#/b"));
  CHECK(!is_valid_filter("a+"));
  CHECK(filter_covering("a/b/#", "a/+/c") == "a/+/#");
  CHECK(filter_covering("a/b/c", "a/x/c") == "a/+/c");
  CHECK(filter_covering("a/b", "a/b/c") == "a/b/#");
}

}  // namespace signgate::test
