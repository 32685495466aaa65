#include "logic/output.hpp"

#include "base/topic.hpp"

namespace signgate::logic {

Output::Output(const config::Output& config, Condition* when, Variable* variable,
               const AlarmList& alarms)
    : config_(config), when_(when), variable_(variable), alarms_(alarms) {
  if (when != nullptr) when->add_observer_of_parts(*this);
  if (variable != nullptr) variable->add_observer(*this);
}

std::size_t Output::topics_heard() const {
  std::size_t count = 0;
  for (const Feed& feed : feeds_) count += feed.source->signals().size();
  return count;
}

bool Output::may_have_changed() const {
  if (has_changed_ || feeds_.empty()) return has_changed_;
  return alarms_revision_ != alarms_.revision() || topics_heard_ != topics_heard();
}

std::optional<std::string> Output::value_for(std::optional<bool> truth) const {
  if (!truth) return config_.unknown;
  return *truth ? config_.active : config_.inactive;
}

Output::Values Output::take_values() {
  has_changed_ = false;
  alarms_revision_ = alarms_.revision();
  const std::string& place = config_.topic.empty() ? config_.point : config_.topic;
  if (variable_ != nullptr)
    return {{place, variable_->good() ? variable_->text() : config_.unknown}};
  if (config_.levels.empty()) return {{place, value_for(when_->truth())}};

  if (topics_heard_ != topics_heard()) find_stations();
  Values values;
  for (const auto& [levels, topic] : stations_) {
    if (!topic.empty()) values[topic] = value_for(when_->truth_for(levels));
  }
  return values;
}

void Output::find_stations() {
  topics_heard_ = topics_heard();
  for (const auto& [source, captures] : feeds_) {
    for (const auto& [name, signal] : source->signals()) {
      if (has_too_many_) return;
      const Words words = levels_in(signal.topic(), *captures);
      config::Output::Levels levels;
      for (const std::string& level : config_.levels) {
        if (const auto place = index_named(*captures, level)) levels[level] = words[*place];
      }
      if (levels.size() == config_.levels.size() && !stations_.contains(levels))
        add_station(std::move(levels));
    }
  }
}

void Output::add_station(config::Output::Levels levels) {
  has_too_many_ = stations_.size() == most_stations;
  if (has_too_many_)
    return alarms_.report(error_of(ErrorCode::queue_full,
                                   "output {} has {} topics already, so further stations get none",
                                   quote(config_.name), most_stations));
  std::string topic = config_.topic_for(levels);
  // A broker keeps topics that start with $ for itself, and may hang up on who writes to one.
  if (!is_topic_name(topic) || topic.starts_with('$')) {
    alarms_.report(error_of(ErrorCode::bad_topic, "output {} cannot be published to {}",
                            quote(config_.name), quote(topic)));
    topic.clear();
  }
  stations_[std::move(levels)] = std::move(topic);
}

}  // namespace signgate::logic
