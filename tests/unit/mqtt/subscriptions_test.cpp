#include "mqtt/subscriptions.hpp"

#include "base/topic.hpp"
#include "base/topic_tree.hpp"
#include "unit/checks.hpp"

namespace signgate::test::subscriptions {

/// Every topic of up to three levels from a few names.
Words all_topics() {
  Words topics{"a", "b", "$s"};
  for (std::size_t index = 0; index < 9; ++index) {
    for (const char* level : {"/a", "/b"}) topics.push_back(topics[index] + level);
  }
  return topics;
}

Words filters_from(const Bytes& bytes) {
  constexpr std::array filters{"a",    "+",      "#",     "a/+",   "+/b",   "a/#",
                               "b/#",  "a/b",    "+/+/a", "a/+/b", "b/a/+", "+/a/#",
                               "$s/#", "$s/+/a", "b/b/b", "+/+"};
  Words chosen;
  for (const unsigned char byte : bytes.substr(0, 5))
    chosen.emplace_back(filters.at(byte % filters.size()));
  return chosen;
}

TEST_CASE("the tree finds exactly the filters that match a topic") {
  CHECK(for_any_bytes([](const Bytes& bytes) {
    const Words filters = filters_from(bytes);
    TopicTree<std::string> tree;
    for (const std::string& filter : filters) tree[filter] = filter;
    for (const std::string& topic : all_topics()) {
      Words found;
      tree.for_each_match(topic, [&](const std::string& filter) { found.push_back(filter); });
      for (const std::string& filter : filters) {
        if (std::count(found.begin(), found.end(), filter) !=
            (filter_covers(filter, topic) ? 1 : 0))
          return false;
      }
    }
    return true;
  }));
}

TEST_CASE("each wanted topic comes through one subscription, at no lower QoS") {
  CHECK(for_any_bytes([](const Bytes& bytes) {
    std::vector<mqtt::Subscription> wanted;
    for (const std::string& filter : filters_from(bytes))
      wanted.push_back({filter, static_cast<int>(wanted.size() % 2)});
    const auto merged = mqtt::without_overlaps(wanted);
    for (const std::string& topic : all_topics()) {
      const auto matches = [&](const mqtt::Subscription& it) {
        return filter_covers(it.filter, topic);
      };
      if (std::count_if(merged.begin(), merged.end(), matches) > 1) return false;
      const auto through = std::find_if(merged.begin(), merged.end(), matches);
      for (const mqtt::Subscription& one : wanted) {
        if (matches(one) && (through == merged.end() || through->qos < one.qos)) return false;
      }
    }
    return true;
  }));
}

}  // namespace signgate::test::subscriptions
