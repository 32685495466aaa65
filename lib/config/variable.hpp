#pragma once

#include <variant>

#include "config/condition.hpp"
#include "config/expression.hpp"
#include "text/markup.hpp"

// One entry under `variables`, as plain data. It names others by their places in the same list.

namespace signgate::config {

/// From a raw number to the one that people read.
struct Scaling {
  double scale = 1;
  double offset = 0;
  std::optional<int> decimals;

  double applied_to(double raw) const;
};

/// What starts a timer or a count afresh.
struct Trigger {
  enum class Kind {
    edge,    // the condition comes true
    change,  // its variable changes to anything but zero
    shift,   // a shift of its schedule begins
  };

  Kind kind = Kind::edge;
  Condition when;
};

struct Formula {
  Expression expression;
  std::vector<std::size_t> inputs;  // for the expression's names
};

/// Such as `shift.elapsed`.
struct ShiftFigure {
  enum class Kind { elapsed, remaining, length, number };
  static constexpr std::array<std::string_view, 4> names{"elapsed", "remaining", "length",
                                                         "number"};

  std::string schedule;
  Kind kind = Kind::elapsed;
};

/// `since` with a condition, or `countdown`.
struct Timer {
  std::optional<Condition> running;  // only for `since`
  Duration length{};
  std::optional<std::size_t> length_variable;  // in place of that, in seconds
  std::optional<Trigger> restart;
  std::optional<Condition> pause;
};

struct SinceDate {
  std::string typed;
};

/// In the counter's own units, before any scaling.
struct CounterLimits {
  std::optional<double> max_step;
  std::optional<double> wraps_at;  // the first value that it never has
};

struct Rise {
  std::size_t counter = 0;
  std::optional<Trigger> reset;
  CounterLimits limits;
};

using Computation = std::variant<Formula, ShiftFigure, Timer, SinceDate, Rise>;

/// How a number of seconds is written.
enum class TimeFormat { none, days, m_ss, mm_ss, h_mm, hh_mm, h_mm_ss, hh_mm_ss };
inline constexpr std::array<std::string_view, 8> time_format_names{
    "", "days", "m:ss", "mm:ss", "h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss"};

struct Label {
  std::string key;
  std::string text;
  std::optional<std::pair<double, double>> range;  // inclusive
};

struct Colors {
  std::map<double, text::Color> bands;                     // from each number up
  std::vector<std::pair<std::string, text::Color>> words;  // as they are shown
  std::optional<text::Color> other;
};

struct Variable {
  enum class Type { number, text, labels };

  std::string name;
  Position at;
  Type type = Type::number;
  Source source;
  std::shared_ptr<const Computation> computation;  // in place of a source
  std::optional<int> bit;
  Scaling scaling;
  TimeFormat format = TimeFormat::none;
  std::vector<Label> labels;
  std::optional<std::string> other_label;
  std::shared_ptr<const Colors> colors;
  std::optional<Duration> stale_after;
  std::string placeholder = "--";
  bool placeholder_given = false;
  std::optional<int> fixed_register;
  bool is_unnamed = false;  // it belongs to a condition, and its name describes it
  bool of_plant = false;  // in a device: it stands for the top-level variable, which has the source

  /// Null unless it is computed in that way.
  template <class Way>
  const Way* computed_as() const {
    return std::get_if<Way>(computation.get());
  }
  /// Whether it has a `set/` input.
  bool can_be_set() const { return !computation || computed_as<SinceDate>() != nullptr; }
  /// Whether it is written with colons, as 12:05 is.
  bool is_clock() const { return format > TimeFormat::days; }
  /// The text of the label that a value has; null if it has none.
  const std::string* label_for(std::string_view value) const;
  /// Of all its labels, `other` too.
  Words label_texts() const;
};

/// In words, where its value comes from. Empty if only from `set/`.
std::string origin_of(const Variable& variable, const std::vector<Variable>& variables);

void for_each_source(const Variable& variable, const std::function<void(const Source&)>& visit);
/// The places of the variables that it is computed from.
void for_each_input(const Variable& variable, const std::function<void(std::size_t)>& visit);

}  // namespace signgate::config
