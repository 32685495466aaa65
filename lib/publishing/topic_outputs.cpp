#include "publishing/topic_outputs.hpp"

#include "publishing/publisher.hpp"

namespace signgate::publishing {

namespace {

bool has_news_for_topic(const logic::Output& output) {
  return !output.config().topic.empty() && output.may_have_changed();
}

}  // namespace

TimePoint TopicOutputs::due() const {
  if (!plant_.is_broker_connected()) return never;
  const bool has_work = must_repeat_ || has_new_file_ ||
                        std::ranges::any_of(plant_.logic().outputs(), has_news_for_topic);
  return has_work ? plant_.outputs_wait_until() : never;
}

void TopicOutputs::advance(TimePoint now) {
  if (now < due()) return;
  const std::size_t topics_before = published_.size();
  std::set<std::string> owed;
  for (logic::Output& output : plant_.logic().outputs()) {
    if (!has_news_for_topic(output)) continue;
    for (auto& [topic, value] : output.take_values()) {
      const std::string* before = find_in(published_, topic);
      if (!value || (before != nullptr && *before == *value)) continue;
      published_[topic] = std::move(*value);
      owed.insert(topic);
    }
  }
  if (has_new_file_ || published_.size() != topics_before) note_topics();
  for (const std::string& topic : must_repeat_ ? keys_in(published_) : to_words(owed))
    outlet_.publish({topic, value_at(published_, topic), 1, true});
  must_repeat_ = false;
  has_new_file_ = false;
}

/// A light must not stay red for an output that the plant file no longer has.
void TopicOutputs::note_topics() {
  constexpr const char* key = "outputs";

  const auto is_orphan = [&](const std::string& topic) {
    return std::ranges::none_of(plant_.config().outputs,
                                [&](const config::Output& it) { return it.may_publish_to(topic); });
  };
  std::set<std::string> topics;
  for (std::string& topic : split(plant_.keeper().note(key), '\n') + keys_in(published_))
    topics.insert(std::move(topic));
  if (has_new_file_) {
    std::erase_if(topics, is_orphan);
    std::erase_if(published_, [&](const auto& entry) { return !topics.contains(entry.first); });
  }
  topics.erase("");
  replace_retained_topics(plant_.keeper(), key, to_words(topics), outlet_);
}

}  // namespace signgate::publishing
