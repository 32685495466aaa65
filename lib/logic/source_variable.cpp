#include "logic/source_variable.hpp"

namespace signgate::logic {

const Signal* SourceVariable::newest(ReadAs read_as) const {
  const Signal* newest = nullptr;
  for (const Source* source : sources_) {
    const Signal* signal = source != nullptr ? source->newest(read_as) : nullptr;
    if (signal != nullptr &&
        (newest == nullptr || signal->sample(read_as)->serial > newest->sample(read_as)->serial))
      newest = signal;
  }
  return newest;
}

const Sample* SourceVariable::newest_sample(ReadAs read_as) const {
  const Signal* signal = newest(read_as);
  return signal != nullptr ? signal->sample(read_as) : nullptr;
}

/// A retained replay that repeats what the other way (source or set/) gave keeps the older time.
TimePoint SourceVariable::time_of(const Sample& sample) const {
  TimePoint at = sample.at;
  if (sample.origin != Origin::retained) return at;
  for (const Source* source : sources_) {
    const Signal* signal = source != nullptr ? source->newest(read_as()) : nullptr;
    const Sample* other = signal != nullptr ? signal->sample(read_as()) : nullptr;
    if (other != nullptr && other->text == sample.text) at = std::min(at, other->at);
  }
  return at;
}

Result<> SourceVariable::follow(const Signal& signal, TimePoint now) {
  if (auto readable = signal.check(read_as(), "for words, give the variable 'type: text'");
      !readable)
    return readable;
  return catch_up(1, now);
}

Result<> SourceVariable::catch_up(std::size_t readings, TimePoint now) {
  return compute(now).map([&] { notify(&Observer::values_taken, readings); });
}

Result<> SourceVariable::compute(TimePoint now) {
  const Sample* sample = last_sample();
  const bool is_new = sample != nullptr && (!has_value() || sample->text != raw());
  const Sample* numeric = is_new ? newest_sample(ReadAs::number) : nullptr;
  Result<> taken =
      is_new ? take(*sample, numeric != nullptr ? numeric->number : std::nullopt) : Result<>();
  if (sample != nullptr && taken) set_updated(time_of(*sample));

  Serial last_bad = 0;
  // To a text, "None" is a word like any other; and so it is to a label of its own.
  const bool takes_any_word =
      read_as() == ReadAs::text &&
      (config().type == config::Variable::Type::text || config().label_for(raw()) != nullptr);
  for (const Source* source : sources_) {
    if (source != nullptr)
      last_bad =
          std::max({last_bad, source->last_bad(), takes_any_word ? 0 : source->last_no_value()});
  }
  const bool is_stale = config().stale_after && (now >= updated() + *config().stale_after ||
                                                 clock_.is_of_unknown_age(updated()));
  const bool is_bad = last_bad >= (sample != nullptr ? sample->serial : 1) ||
                      (!taken && this->quality() == Quality::bad);
  const Quality quality = is_bad         ? Quality::bad
                          : !has_value() ? Quality::missing
                          : is_stale     ? Quality::stale
                                         : Quality::good;
  const bool has_turned = quality != this->quality();
  set_quality(quality);
  if (has_turned || (is_new && taken)) notify(&Observer::value_changed);
  return taken;
}

TimePoint SourceVariable::stale_at() const {
  return good() && config().stale_after ? updated() + *config().stale_after : never;
}

bool SourceVariable::is_verified() const {
  const Signal* signal = good() ? newest(read_as()) : nullptr;
  return signal != nullptr && signal->vouches_for(*signal->sample(read_as()));
}

}  // namespace signgate::logic
