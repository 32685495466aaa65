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

TEST_CASE("two filters overlap exactly if some topic matches both") {
  const Words topics{"a", "b", "a/a", "a/b", "b/a", "b/b", "a/a/b", "a/b/b", "b/a/b", "b/b/b"};
  const Words filters{"a", "+", "#", "a/#", "b/#", "a/+", "+/b", "b/a", "+/+/b", "a/b/#"};
  for (const std::string& first : filters) {
    for (const std::string& second : filters) {
      const bool has_common = std::ranges::any_of(topics, [&](const std::string& topic) {
        return filter_covers(first, topic) && filter_covers(second, topic);
      });
      CHECK_MESSAGE(filters_overlap(first, second) == has_common, join(Words{first, second}));
    }
  }
}

}  // namespace signgate::test
