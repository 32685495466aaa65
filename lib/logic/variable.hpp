#pragma once

#include <boost/core/noncopyable.hpp>

#include "config/variable.hpp"
#include "logic/observer.hpp"
#include "logic/signal.hpp"

namespace signgate::logic {

class Derived;
class VariableCondition;

/// A value, how far it can be trusted, and the text that stands for it.
class Variable : public Observed, boost::noncopyable {
 public:
  enum class Quality { missing, good, stale, bad };

  explicit Variable(const config::Variable& config) : config_(config) {}
  virtual ~Variable() = default;

  const config::Variable& config() const { return config_; }
  Quality quality() const { return quality_; }
  bool good() const { return quality_ == Quality::good; }
  /// Good, and nothing can have been missed since.
  virtual bool is_verified() const = 0;
  TimePoint updated() const { return updated_; }

  // Of the last good value, even while it is stale or bad. Empty if there has been none.
  bool has_value() const { return has_value_; }
  /// As it arrived.
  const std::string& raw() const { return raw_; }
  /// After scaling; for words, the last value that was a number.
  std::optional<double> number() const { return number_; }
  const std::string& text() const { return text_; }
  /// Where no device shows it. A device's list of variables has the one that it shows.
  std::string placeholder() const {
    return config_.placeholder.value_or(config::Variables().placeholder);
  }
  /// The reading that it rests on; null if there is none.
  virtual const Sample* last_sample() const = 0;
  /// The last whole number that has arrived; null if none has.
  virtual const Sample* last_whole() const = 0;
  /// Bad because its last text was a word such as "None".
  bool says_no_value() const;
  /// Nothing where the message's own colour holds, as it does for the placeholder.
  std::optional<text::Color> color() const { return good() ? color_ : std::nullopt; }

  /// Of a timer that counts up: its seconds in all, which never go back to 0.
  virtual std::optional<double> total_seconds() const { return std::nullopt; }
  /// Of a count or a timer: what it had come to when it was last set back, before any scaling.
  virtual std::optional<double> previous() const { return std::nullopt; }
  /// What it is computed from, for people.
  virtual std::vector<const Variable*> inputs() const { return {}; }

  void add_condition(VariableCondition& condition);
  void add_dependent(Derived& dependent) { dependents_.push_back(&dependent); }
  /// Tells those. True if one of the conditions has come on or gone off.
  bool propagate(TimePoint now);

  /// A condition, a timer or a count rests on it, so none of its readings should be lost.
  virtual void make_decisive() { is_decisive_ = true; }
  bool is_decisive() const { return is_decisive_; }
  /// Whether something with a past rests on it. Ask before the signs observe the logic.
  bool needs_each_reading() const;
  ReadAs read_as() const;

  /// Appends the `value`, `text` and `quality` of the `state` topic, as a JSON object.
  void append_json(std::string& json, const std::string& placeholder) const;

 protected:
  void mark_dependents_dirty() const;
  /// `numeric` is the last reading that was a number. An error leaves it as it was.
  Result<> take(const Sample& sample, std::optional<double> numeric);
  void set_quality(Quality quality) { quality_ = quality; }
  void set_updated(TimePoint time) { updated_ = time; }

 private:
  Result<double> unscaled_of(const Sample& sample) const;
  bool is_number() const { return config_.type == config::Variable::Type::number; }

  const config::Variable& config_;
  Quality quality_ = Quality::missing;
  bool has_value_ = false;
  bool is_decisive_ = false;
  std::optional<text::Color> color_;
  TimePoint updated_ = long_ago;
  std::string raw_;
  std::string text_;
  std::optional<double> number_;
  std::vector<VariableCondition*> conditions_;
  std::vector<Derived*> dependents_;
};

inline constexpr const char* advice_on_times = "a time is like 2026-12-24T18:15:00, or Unix time";

}  // namespace signgate::logic
