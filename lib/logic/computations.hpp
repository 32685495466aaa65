#pragma once

#include "logic/logic_builder.hpp"

namespace signgate::logic {

/// One kind of computed variable. Its class is private to its file, which defines only this.
struct ComputedKind {
  /// Null if the variable is computed in another way.
  std::unique_ptr<ComputedVariable> (*make)(const config::Variable&, Builder&);
  /// The keys that pick it, if it keeps a tally.
  std::array<std::string_view, 3> tally_keys{};
  std::unique_ptr<Tally> (*make_tally)() = nullptr;
};

template <class Entry, class Made>
std::unique_ptr<ComputedVariable> make_if(const config::Variable& config, Builder& builder) {
  const auto* entry = config.computed_as<Entry>();
  return entry != nullptr ? std::make_unique<Made>(config, *entry, builder) : nullptr;
}

template <class Kind>
std::unique_ptr<Tally> make_tally() {
  return std::make_unique<Kind>();
}

extern const ComputedKind formula_kind, shift_figure_kind, present_time_kind, since_date_kind,
    timer_kind, rise_kind, sum_kind, rate_kind, previous_kind, alarm_count_kind;
inline constexpr std::array computed_kinds{
    &formula_kind, &shift_figure_kind, &present_time_kind, &since_date_kind, &timer_kind,
    &rise_kind,    &sum_kind,          &rate_kind,         &previous_kind,   &alarm_count_kind};

}  // namespace signgate::logic
