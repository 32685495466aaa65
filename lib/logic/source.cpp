#include "logic/source.hpp"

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

}  // namespace

std::optional<SourceId> SourceId::of(config::Source source) {
  if (source.metric) return SourceId{Kind::metric, stored_name_of(source)};
  if (!source.point.empty()) return SourceId{Kind::point, source.point};
  if (source.topic.empty()) return std::nullopt;
  std::string selector = source.path.text();
  if (!source.quality.empty()) selector += "\n" + source.quality.text();
  if (source.ignores_quality) selector += "\nquality off";
  const Json decoding = values_of(source.decoding_keys(), config::Source().decoding_keys());
  for (const auto& key : decoding.items())
    selector += fmt::format("\n{} {}", key.key(), dump(key.value()));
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
  for (const ReadAs read_as : all_read_as) {
    const Signal*& newest = entry_for(newest_, read_as);
    const Sample* sample = signal.sample(read_as);
    if (sample != nullptr &&
        (newest == nullptr || sample->serial > newest->sample(read_as)->serial))
      newest = &signal;
    const bool is_unverified =
        signal.undeleted_sample(read_as) != nullptr && !signal.vouches_for(*sample);
    set_member(entry_for(unverified_, read_as), &signal, is_unverified);
  }
}

void Source::erase(const Signal& signal) {
  for (auto& unverified : unverified_) unverified.erase(&signal);
  signals_.erase(signals_.find(signal.name));
}

}  // namespace signgate::logic
