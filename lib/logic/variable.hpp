#pragma once

#include "logic/observer.hpp"
#include "logic/source.hpp"

namespace signgate::logic {

/// The newest word of a variable's source or of its `set/` input, how far it can be trusted, and
/// the text that stands for it.
class Variable : public Observed {
 public:
  enum class Quality { missing, good, stale, bad };

  /// `source` may be null.
  Variable(const config::Variable& config, const Source* source, const Source& input)
      : config_(config), sources_{source, &input} {}

  /// Works it out from its signals. An error leaves it as it was.
  Result<> compute(TimePoint now);
  /// The same after this signal has taken a reading.
  Result<> follow(const Signal& signal, TimePoint now);
  TimePoint stale_at() const;

  const config::Variable& config() const { return config_; }
  Quality quality() const { return quality_; }
  bool good() const { return quality_ == Quality::good; }
  /// Good, and nothing can have been missed since.
  bool is_verified() const;
  TimePoint updated() const { return updated_; }

  // Of the last good value, even while it is stale or bad. Empty if there has been none.
  bool has_value() const { return has_value_; }
  /// As it arrived.
  const std::string& raw() const { return raw_; }
  /// After scaling; for words, the last value that was a number.
  std::optional<double> number() const { return number_; }
  const std::string& text() const { return text_; }

  /// The last whole number that has arrived; null if none has.
  const Sample* last_whole() const;
  /// It has labels, and its source has last said "no value".
  bool is_vacant() const;

  /// Appends the `value`, `text` and `quality` of the `state` topic, as a JSON object.
  void append_json(std::string& json, const std::string& placeholder) const;

 private:
  bool is_number() const { return config_.type == config::Variable::Type::number; }
  Aspect aspect() const;
  const Signal* newest(Aspect aspect) const;
  TimePoint time_of(const Sample& sample) const;
  Result<> take(const Sample& sample);

  const config::Variable& config_;
  std::array<const Source*, 2> sources_;
  Quality quality_ = Quality::missing;
  bool has_value_ = false;
  TimePoint updated_ = long_ago;
  std::string raw_;
  std::string text_;
  std::optional<double> number_;
};

}  // namespace signgate::logic
