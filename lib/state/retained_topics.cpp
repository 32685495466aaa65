#include "state/retained_topics.hpp"

#include "base/topic.hpp"

namespace signgate::state {

void replace_retained_topics(StateKeeper& keeper, const std::string& key, Words topics,
                             mqtt::Outlet& outlet) {
  std::ranges::sort(topics);
  for (const std::string& old : split(keeper.note(key), '\n')) {
    if (is_topic_name(old) && !std::ranges::binary_search(topics, old)) {
      outlet.publish({.topic = old, .qos = 1, .retained = true});
    }
  }
  keeper.set_note(key, join(topics, "\n"));
}

}  // namespace signgate::state
