#pragma once

#include <boost/core/noncopyable.hpp>

#include "logic/latch.hpp"
#include "logic/observer.hpp"

namespace signgate::logic {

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

  /// The same at another moment, as far as schedules decide it: they go on while the gateway is
  /// stopped.
  virtual std::optional<bool> truth_at(WallTime /*time*/) const { return truth_; }
  /// When a schedule may next change it.
  virtual WallTime next_edge(WallTime /*after*/) const { return no_date; }

  /// It has a past, or is part of something that may. Ask before the signs observe it.
  bool needs_each_edge() const { return latch_ != nullptr || observer_count() > 0; }
  /// For a deadband or delays, before it is first worked out.
  void attach_latch(Latches& latches, const StoredId& id, config::Delays delays, TimePoint now);

 protected:
  /// Takes the test's outcome, and says whether that has changed.
  bool settle(std::optional<bool> outcome, bool verified);
  /// The same for a test of one value.
  bool settle(std::optional<bool> outcome, bool verified, TimePoint now);
  Latch* latch() const { return latch_; }

 private:
  Latch* latch_ = nullptr;
  std::optional<bool> outcome_;
  std::optional<bool> truth_;  // after the delays
  bool verified_ = false;
};

}  // namespace signgate::logic
