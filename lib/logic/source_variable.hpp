#pragma once

#include "base/timekeeper.hpp"
#include "logic/source.hpp"
#include "logic/variable.hpp"

namespace signgate::logic {

/// The newest word of a variable's source or of its `set/` input.
class SourceVariable final : public Variable {
 public:
  /// Either may be null.
  SourceVariable(const config::Variable& config, const Timekeeper& clock, const Source* source,
                 const Source* input)
      : Variable(config), clock_(clock), sources_{source, input} {}

  /// Works it out from its signals. An error leaves it as it was.
  Result<> compute(TimePoint now) {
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
    const bool is_offline = sample != nullptr && newest(read_as())->is_offline;
    const bool is_bad = last_bad >= (sample != nullptr ? sample->serial : 1) || is_offline ||
                        (!taken && (this->quality() == Quality::bad || config().is_clock()));
    const Quality quality = is_bad         ? Quality::bad
                            : !has_value() ? Quality::missing
                            : is_stale     ? Quality::stale
                                           : Quality::good;
    const bool has_turned = quality != this->quality();
    set_quality(quality);
    if (has_turned || (is_new && taken)) notify(&Observer::value_changed);
    return taken;
  }

  /// The same after this signal has taken a reading.
  Result<> follow(const Signal& signal, TimePoint now) {
    const char* advice =
        config().is_time ? advice_on_times : "for words, give the variable 'type: text'";
    if (auto readable = signal.check(read_as(), advice); !readable) return readable;
    return catch_up(1, now);
  }

  /// The same after so many readings, all of its kind.
  Result<> catch_up(std::size_t readings, TimePoint now) {
    return compute(now).map([&] { notify(&Observer::values_taken, readings); });
  }

  TimePoint stale_at() const {
    return good() && config().stale_after ? updated() + *config().stale_after : never;
  }

  bool is_verified() const override {
    const Signal* signal = good() ? newest(read_as()) : nullptr;
    return signal != nullptr && signal->vouches_for(*signal->sample(read_as()));
  }

  const Sample* last_sample() const override { return newest_sample(read_as()); }
  const Sample* last_whole() const override { return newest_sample(ReadAs::whole); }

  TimePoint expiry = never;  // its earliest entry in the logic's queue

 private:
  const Signal* newest(ReadAs read_as) const {
    const Signal* newest = nullptr;
    for (const Source* source : sources_) {
      const Signal* signal = source != nullptr ? source->newest(read_as) : nullptr;
      if (signal != nullptr &&
          (newest == nullptr || signal->sample(read_as)->serial > newest->sample(read_as)->serial))
        newest = signal;
    }
    return newest;
  }

  const Sample* newest_sample(ReadAs read_as) const {
    const Signal* signal = newest(read_as);
    return signal != nullptr ? signal->sample(read_as) : nullptr;
  }

  /// A retained replay that repeats what the other way (source or set/) gave keeps the older time.
  TimePoint time_of(const Sample& sample) const {
    TimePoint at = sample.at;
    if (sample.origin != Origin::retained) return at;
    for (const Source* source : sources_) {
      const Signal* signal = source != nullptr ? source->newest(read_as()) : nullptr;
      const Sample* other = signal != nullptr ? signal->sample(read_as()) : nullptr;
      if (other != nullptr && other->text == sample.text) at = std::min(at, other->at);
    }
    return at;
  }

  const Timekeeper& clock_;
  std::array<const Source*, 2> sources_;
};

}  // namespace signgate::logic
