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

TEST_CASE("each wanted topic and no other is subscribed, on the same terms wherever it matches") {
  CHECK(for_any_bytes([](const Bytes& bytes) {
    std::vector<mqtt::Subscription> wanted;
    for (const std::string& filter : filters_from(bytes))
      wanted.push_back({filter, static_cast<int>(wanted.size() % 2)});
    const auto made = mqtt::without_covered(wanted);
    for (const std::string& topic : all_topics()) {
      const auto qos_in = [&](const std::vector<mqtt::Subscription>& subscriptions) {
        std::set<int> levels;
        for (const mqtt::Subscription& it : subscriptions) {
          if (filter_covers(it.filter, topic)) levels.insert(it.qos);
        }
        return levels;
      };
      const std::set<int> asked = qos_in(wanted);
      const std::set<int> got = qos_in(made);
      if (got.size() != (asked.empty() ? 0 : 1) ||
          (!asked.empty() && *got.begin() < *asked.rbegin()))
        return false;
    }
    return true;
  }));
}

TEST_CASE("filters that overlap are not widened, and a binding on both runs once") {
  Rig rig(Rig::one("titan",
                   "variables: {n: {topic: plant/+/count}}\nbindings: [{topic: plant/press1/+, "
                   "command: beep}]"));
  CHECK(rig.broker.subscriptions().contains("plant/+/count"));
  CHECK(!rig.broker.subscriptions().contains("plant/+/+"));
  for (std::size_t press = 1; press <= 2; ++press) {
    rig.publish("plant/press1/count", "5");
    rig.run_for(1s);
    CHECK(rig.results.size() == press);
  }
  CHECK(mentions(join(errors_in(Rig::one("titan", "variables: {n: {topic: $share/g/t}}"))),
                 "shared subscription"));
}

TEST_CASE("under a cap, the nearest topics are joined first, and all still arrive") {
  const auto plant = [](const char* pattern) {
    std::string variables = "variables:";
    for (int i = 0; i < 60; ++i)
      variables += fmt::format("\n  v{}: {{topic: {}}}", i,
                               fmt::format(fmt::runtime(pattern), i % 20, i / 20));
    return "mqtt: {max_subscriptions: 10}\n" + Rig::one("titan", variables);
  };
  Rig rig(plant("plant/line{1}/press{0}/count"));
  CHECK(rig.broker.subscriptions().size() <= 10);
  CHECK(rig.broker.subscriptions().contains("plant/line1/+/count"));
  rig.publish("plant/line2/press19/count", "7");
  CHECK(rig.state()["variables"]["v59"]["value"] == 7);
  CHECK(mentions(join(errors_in(plant("press{0}/{1}"))), "fewer than 24 subscriptions"));
}

}  // namespace signgate::test::subscriptions
