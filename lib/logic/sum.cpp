#include "config/sum.hpp"

#include "logic/count.hpp"

namespace signgate::logic {

namespace {

/// Notes each live reading of a variable, though a later one of the same message replaces it.
class Readings final : private Observer {
 public:
  Readings(Variable& variable, Derived& owner) : variable_(variable), owner_(owner) {
    variable.add_observer(*this);
  }

  std::vector<Sample> take() { return std::exchange(samples_, {}); }

 private:
  void values_taken(std::size_t /*count*/) override {
    const Sample* sample = variable_.last_sample();
    if (!variable_.good() || sample == nullptr || sample->origin != Origin::live) return;
    samples_.push_back(*sample);
    owner_.mark_dirty();
  }
  void unreadable(const Error& /*error*/) override {}

  const Variable& variable_;
  Derived& owner_;
  std::vector<Sample> samples_;
};

/// `sum`: what the messages of a source have added since the last reset.
class Sum final : public Count {
 public:
  Sum(const config::Variable& config, const config::Sum& entry, Builder& builder)
      : Count(config, "sum", entry.reset, builder),
        addend_(builder.add_variable(*entry.addend)),
        readings_(addend_, *this) {
    depend_on(addend_);
    tally().counted = id_of_value(*entry.addend).json;
  }

 private:
  Outcome evaluate(TimePoint now, WallTime wall) override {
    follow_calendar(now, wall);
    for (const Sample& sample : readings_.take()) add(sample, wall - (now - sample.at), wall);
    return {.number = tally().count,
            .is_verified = !addend_.has_value() || addend_.is_verified(),
            .rests_on = addend_.last_sample(),
            .changes_at = next_reset(wall)};
  }

  void add(const Sample& sample, WallTime sent_after, WallTime wall) {
    const double amount = sample.number.value();
    if (may_be_of_last_shift(sent_after, wall))
      return report(error_of(ErrorCode::expired,
                             "{} leaves out {}, which was sent in a gap across the change of shift",
                             config().name, format_number(amount)));
    tally().count = to_fifteen_digits(tally().count + amount);
    tallies().save_rise(name());
  }

  Variable& addend_;
  Readings readings_;
};

}  // namespace

const ComputedKind sum_kind{make_if<config::Sum, Sum>, {"sum"}, make_tally<CountTally>};

}  // namespace signgate::logic
