#include "logic/output.hpp"

#include "base/topic.hpp"

namespace signgate::logic {

Output::Output(const config::Output& config, Condition* when, Variable* variable,
               const AlarmList& alarms)
    : config_(config),
      typed_topic_(config.topic),
      when_(when),
      variable_(variable),
      alarms_(alarms) {
  if (when != nullptr) when->add_observer_of_parts(*this);
  if (variable != nullptr) variable->add_observer(*this);
}

bool Output::may_have_changed() const {
  if (has_changed_ || feeds_.empty()) return has_changed_;
  return alarms_revision_ != alarms_.revision() ||
         std::ranges::any_of(feeds_, &Feed::may_have_news);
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

  for (Feed& feed : feeds_) find_stations_of(feed);
  find_stations_with_latches();
  Values values;
  for (const auto& [levels, station] : stations_) {
    if (station.topic.empty()) continue;
    values[station.topic] =
        value_for(station.is_understood ? when_->truth_for(levels) : std::nullopt);
  }
  return values;
}

void Output::add_stations_to(Stations& all) const {
  for (const auto& [levels, station] : stations_) {
    if (station.is_understood) all.emplace(typed_topic_, levels);
  }
}

void Output::recall_stations(const Stations& all) {
  const auto [first, last] = all.equal_range(typed_topic_);
  for (auto at = first; at != last; ++at) note_station(at->second, true);
}

void Output::find_stations_of(Feed& feed) {
  const TableMonitor::SourceMonitor& monitor = *feed.monitor;
  if (!feed.may_have_news()) return;
  feed = {&monitor, feed.captures, monitor.source().signals().size(), monitor.readings()};
  for (const auto& [name, signal] : monitor.source().signals()) {
    const Words words = levels_in(signal.topic(), *feed.captures);
    AlarmFacts::Fields fields;
    for (std::size_t place = 0; place < words.size(); ++place)
      fields[(*feed.captures)[place].name] = words[place];
    const bool is_understood = monitor.understands(signal) || monitor.is_true_on(signal);
    note_station(fields, is_understood);
    feed.has_doubts = feed.has_doubts || !is_understood;
  }
}

void Output::find_stations_with_latches() {
  if (std::ranges::none_of(tables_, [&](const std::string& it) { return alarms_.latches(it); }))
    return;
  for (const auto& [number, alarm] : alarms_.all()) {
    if (alarm.is_latched() && tables_.contains(alarm.facts.table))
      note_station(alarm.facts.fields, true);
  }
}

void Output::note_station(const AlarmFacts::Fields& fields, bool is_understood) {
  config::Output::Levels levels;
  for (const std::string& level : config_.levels) {
    if (!fields.contains(level)) return;
    levels[level] = fields.at(level);
  }
  if (Station* known = find_in(stations_, levels)) {
    known->is_understood = known->is_understood || is_understood;
  } else if (stations_.size() < most_stations) {
    stations_[levels] = {topic_for(levels), is_understood};
  } else if (!std::exchange(has_too_many_, true)) {
    alarms_.report(error_of(ErrorCode::queue_full,
                            "output {} has {} topics already, so further stations get none",
                            quote(config_.name), most_stations));
  }
}

std::string Output::topic_for(const config::Output::Levels& levels) const {
  std::string topic = config_.topic_for(levels);
  const auto was_cut = [](const auto& level) { return bounded(level.second) != level.second; };
  // A broker keeps topics that start with $ for itself, and may hang up on who writes to one.
  if (is_topic_name(topic) && !topic.starts_with('$') && std::ranges::none_of(levels, was_cut))
    return topic;
  alarms_.report(error_of(ErrorCode::bad_topic, "output {} cannot be published to {}",
                          quote(config_.name), quote(topic)));
  return "";
}

}  // namespace signgate::logic
