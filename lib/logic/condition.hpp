#pragma once

#include <boost/core/noncopyable.hpp>

#include "logic/latch.hpp"
#include "logic/observer.hpp"

namespace signgate::logic {

class AlarmSelection;
class Condition;
class Source;
class Variable;

/// What a condition rests on, for telling people why it is true or not. It has one of these, or
/// for a schedule none.
struct Grounds {
  std::vector<const Condition*> parts;
  const Variable* variable = nullptr;
  const Source* source = nullptr;
  const AlarmSelection* alarms = nullptr;
};

/// What a message's `when` comes to.
class Condition : public Observed, boost::noncopyable {
 public:
  virtual ~Condition() = default;

  /// Nothing until there is a value to test.
  std::optional<bool> truth() const { return truth_; }
  /// Whether that rests on its sources' last words, with nothing missed since.
  bool is_verified() const { return verified_; }
  /// On a wildcard, the first few topics on which it is true.
  virtual Words topics(std::size_t /*most*/) const { return {}; }

  virtual Grounds grounds() const { return {}; }
  /// The delay that is running, if its end will change truth().
  std::optional<Latch::Turn> next_turn() const {
    return latch_ != nullptr ? latch_->next_turn() : std::nullopt;
  }

  /// The same at another moment, as far as schedules decide it: they go on while the gateway is
  /// stopped.
  virtual std::optional<bool> truth_at(WallTime /*time*/) const { return truth_; }
  /// The same if only the alarms with these fields count, such as one station's.
  using Fields = std::map<std::string, std::string, std::less<>>;
  virtual std::optional<bool> truth_for(const Fields& /*fields*/) const { return truth_; }
  /// For one that asks truth_for(), which may change though truth() does not.
  virtual void add_observer_of_parts(Observer& observer) { add_observer(observer); }
  /// When a schedule may next change it.
  virtual WallTime next_edge(WallTime /*after*/) const { return no_date; }

  /// It has a past, or is part of something that may. Ask before the signs observe it.
  bool needs_each_edge() const { return latch_ != nullptr || observer_count() > 0; }

  /// For a deadband or delays, before it is first worked out.
  void attach_latch(Latches& latches, const StoredId& id, config::Delays delays, TimePoint now) {
    latch_ = &latches.claim(id, now, delays, [this](auto&&...) { settle(outcome_, verified_); });
  }

 protected:
  /// Takes the test's outcome, and says whether that has changed.
  bool settle(std::optional<bool> outcome, bool verified) {
    const bool is_delayed = latch_ != nullptr && (outcome.has_value() || latch_->is_any_on());
    const std::optional<bool> truth = is_delayed ? latch_->is_any_on() : outcome;
    const bool looks_new = truth != truth_ || verified != verified_;
    const bool has_turned = outcome != outcome_;
    truth_ = truth;
    verified_ = verified;
    outcome_ = outcome;
    if (looks_new) notify(&Observer::condition_changed);
    return has_turned;
  }

  /// The same for a test of one value.
  bool settle(std::optional<bool> outcome, bool verified, TimePoint now) {
    // Without a value, one that is suspended stays so.
    if (latch_ != nullptr && (outcome.has_value() || !latch_->is_idle()))
      latch_->set("", outcome.value_or(false), now);
    return settle(outcome, verified);
  }

  Latch* latch() const { return latch_; }

 private:
  Latch* latch_ = nullptr;
  std::optional<bool> outcome_;
  std::optional<bool> truth_;  // after the delays
  bool verified_ = false;
};

}  // namespace signgate::logic
