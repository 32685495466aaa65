#include "logic/source.hpp"

#include "base/json.hpp"
#include "config/sent_alarms.hpp"
#include "config/timer.hpp"

namespace signgate::logic {

namespace {

/// Stored keys have this spelling, so it must stay.
std::string stored_name_of(const config::Source& source) {
  if (!source.metric)
    return source.topic + (source.path.empty() ? "" : " [" + source.path.text() + "]") +
           source.point;
  const config::SparkplugMetric& metric = *source.metric;
  return fmt::format("Sparkplug {}/{}{}{} [{}]", metric.group, metric.node,
                     metric.device.empty() ? "" : "/", metric.device, metric.name);
}

std::string selector_of(config::Decoding decoding) {
  std::string selector;
  if (!decoding.quality.empty()) selector += "\n" + decoding.quality.text();
  if (decoding.ignores_quality) selector += "\nquality off";
  const Json values = values_of(decoding.keys(), config::Decoding().keys());
  for (const auto& key : values.items())
    selector += fmt::format("\n{} {}", key.key(), dump(key.value()));
  if (decoding.ignores_time || !decoding.time.empty())
    selector += "\ntime " + (decoding.ignores_time ? "off" : decoding.time.text());
  if (const auto& online = decoding.online)
    selector += "\nonline " + stored_name_of(online->source) + describe_test(*online);
  return selector;
}

}  // namespace

std::optional<SourceId> SourceId::of(const config::Source& source) {
  if (source.metric) return SourceId{Kind::metric, stored_name_of(source)};
  if (!source.point.empty()) return SourceId{Kind::point, source.point};
  if (source.topic.empty()) return std::nullopt;
  std::string selector = source.path.text();
  // No edit but that of the ids is to end such alarms, as their sender may never repeat them.
  if (const auto& alarms = source.decoding().alarms) {
    const bool is_list = alarms->kind == config::SentAlarms::Kind::list;
    return SourceId{Kind::topic, source.topic,
                    fmt::format("{}{}\n{}\n{}", is_list ? "\nlist " : events_selector,
                                alarms->table, selector, alarms->id.text())};
  }
  if (const auto& fields = source.decoding().item_fields) {
    selector += "\nitems";
    for (const PayloadPath& field : *fields) selector += "\t" + field.text();
  }
  if (source.own_decoding) selector += selector_of(*source.own_decoding);
  return SourceId{Kind::topic, source.topic, std::move(selector)};
}

SourceId SourceId::input_of(std::string_view owner, const config::Variable& variable) {
  // What was set in place of one source's value does not stand for another's.
  const auto* date = variable.computed_as<config::SinceDate>();
  return {Kind::input, "",
          fmt::format("{}/{} {}", owner, variable.name,
                      date != nullptr ? date->typed : stored_name_of(variable.source))};
}

void Source::note_change(const Signal& signal) {
  last_bad_ = std::max(last_bad_, signal.last_bad);
  last_no_value_ = std::max(last_no_value_, signal.last_no_value);
  Ways unverified;
  for (const ReadAs read_as : all_read_as) {
    const Signal*& newest = entry_for(newest_, read_as);
    const Sample* sample = signal.sample(read_as);
    if (sample != nullptr &&
        (newest == nullptr || sample->serial > newest->sample(read_as)->serial))
      newest = &signal;
    unverified[static_cast<std::size_t>(read_as)] =
        sample != nullptr && sample->serial > signal.deleted_until && !signal.vouches_for(*sample);
  }
  set_unverified(signal, unverified);
}

void Source::set_unverified(const Signal& signal, Ways ways) {
  const Ways before = value_at(unverified_, &signal);
  if (ways == before) return;
  for (std::size_t way = 0; way < ways.size(); ++way)
    unverified_counts_.at(way) += static_cast<int>(ways[way]) - static_cast<int>(before[way]);
  if (ways.any()) {
    unverified_[&signal] = ways;
  } else {
    unverified_.erase(&signal);
  }
}

void Source::erase(const Signal& signal) {
  set_unverified(signal, {});
  signals_.erase(signals_.find(signal.name));
}

}  // namespace signgate::logic
