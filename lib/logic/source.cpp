#include "logic/source.hpp"

namespace signgate::logic {

std::optional<SourceId> SourceId::of(const config::Source& source) {
  if (source.metric) return SourceId{Kind::metric, source.text()};
  if (!source.point.empty()) return SourceId{Kind::point, source.point};
  if (source.topic.empty()) return std::nullopt;
  std::string selector = source.path.text();
  if (!source.quality.empty()) selector += "\n" + source.quality.text();
  if (source.ignores_quality) selector += "\nquality off";
  if (!source.good.empty()) selector += "\ngood " + dump(source.good);
  if (!source.no_value.empty()) selector += "\nno_value " + dump(source.no_value);
  return SourceId{Kind::topic, source.topic, std::move(selector)};
}

SourceId SourceId::input_of(std::string_view owner, const config::Variable& variable) {
  // What was set in place of one source's value does not stand for another's.
  const auto* date = variable.computed_as<config::SinceDate>();
  return {Kind::input, "",
          fmt::format("{}/{} {}", owner, variable.name,
                      date != nullptr ? date->typed : variable.source.text())};
}

void Source::note_change(const Signal& signal) {
  spoiled_ = std::max(spoiled_, signal.spoiled);
  vacant_ = std::max(vacant_, signal.vacant);
  for (const ReadAs read_as : all_read_as) {
    const Signal*& newest = newest_.at(static_cast<std::size_t>(read_as));
    const Sample* sample = signal.sample(read_as);
    if (sample != nullptr &&
        (newest == nullptr || sample->serial > newest->sample(read_as)->serial))
      newest = &signal;
    auto& in_doubt = in_doubt_.at(static_cast<std::size_t>(read_as));
    const bool doubted =
        signal.undeleted_sample(read_as) != nullptr && !signal.vouches_for(*sample);
    if (doubted) {
      in_doubt.insert(&signal);
    } else {
      in_doubt.erase(&signal);
    }
  }
}

void Source::erase(const Signal& signal) {
  for (auto& in_doubt : in_doubt_) in_doubt.erase(&signal);
  signals_.erase(signals_.find(signal.name));
}

}  // namespace signgate::logic
