#include "config/previous.hpp"

#include "logic/computations.hpp"

namespace signgate::logic {

namespace {

class Previous final : public ComputedVariable {
 public:
  Previous(const config::Variable& config, const config::Previous& entry, Builder& builder)
      : ComputedVariable(config, builder.updates()), subject_(builder.variable_at(entry.subject)) {
    depend_on(subject_);
  }

 private:
  Outcome evaluate(TimePoint /*now*/, WallTime /*wall*/) override {
    const std::optional<double> raw = subject_.previous();
    if (!raw) return {.quality = Quality::missing};
    return {.number = subject_.config().scaling.applied_to(*raw)};
  }

  Variable& subject_;
};

}  // namespace

const ComputedKind previous_kind{make_if<config::Previous, Previous>};

}  // namespace signgate::logic
