#include "logic/computations.hpp"

#include <cassert>

#include "logic/calendar_variables.hpp"
#include "logic/formula.hpp"
#include "logic/rise.hpp"
#include "logic/timer.hpp"

namespace signgate::logic {
namespace {

struct ComputedKind {
  std::unique_ptr<ComputedVariable> (*make)(const config::Variable&, Builder&);
  std::array<std::string_view, 2> tally_keys{};
  std::unique_ptr<Tally> (*make_tally)() = nullptr;
};

/// Null if the variable is computed in another way.
template <class Entry, class Made>
std::unique_ptr<ComputedVariable> make_if(const config::Variable& config, Builder& builder) {
  const auto* entry = config.computed_as<Entry>();
  return entry != nullptr ? Made::make(config, *entry, builder) : nullptr;
}

template <class Kind>
std::unique_ptr<Tally> tally_of() {
  return std::make_unique<Kind>();
}

constexpr std::array computed_kinds{
    ComputedKind{make_if<config::Formula, Formula>},
    ComputedKind{make_if<config::ShiftFigure, ShiftFigure>},
    ComputedKind{make_if<config::SinceDate, SinceDate>},
    ComputedKind{make_if<config::Timer, Timer>, {"since", "countdown"}, tally_of<Timer::Stopwatch>},
    ComputedKind{make_if<config::Rise, Rise>, {"rise"}, tally_of<Rise::Count>},
};

}  // namespace

std::unique_ptr<ComputedVariable> make_computed(const config::Variable& config, Builder& builder) {
  std::unique_ptr<ComputedVariable> variable;
  for (const ComputedKind& kind : computed_kinds) {
    if (!variable) variable = kind.make(config, builder);
  }
  assert(variable);
  return variable;
}

std::unique_ptr<Tally> make_tally(std::string_view key) {
  for (const ComputedKind& kind : computed_kinds) {
    if (kind.make_tally != nullptr && contains(kind.tally_keys, key)) return kind.make_tally();
  }
  return nullptr;
}

}  // namespace signgate::logic
