#pragma once

#include <vector>

#include "base/error.hpp"

namespace signgate::logic {

/// Follows variables and conditions. It may take note, and must not call into the logic.
class Observer {
 public:
  virtual ~Observer() = default;

  /// A variable has taken so many readings, which may have left it as it was.
  virtual void values_taken(std::size_t /*count*/) {}
  virtual void value_changed() {}
  virtual void condition_changed() {}
  /// A source has said something that cannot be used.
  virtual void unreadable(const Error& error) = 0;
};

/// What variables, conditions and the alarm list have in common.
class Observed {
 public:
  /// The observer must outlive this, or remove itself. Variables and conditions end at each reload.
  void add_observer(Observer& observer) {
    if (observers_.empty() || observers_.back() != &observer) observers_.push_back(&observer);
  }
  void remove_observer(Observer& observer) { std::erase(observers_, &observer); }
  std::size_t observer_count() const { return observers_.size(); }

  void report(const Error& error) const {
    for (Observer* observer : observers_) observer->unreadable(error);
  }

 protected:
  template <class... Arguments>
  void notify(void (Observer::*event)(Arguments...), Arguments... arguments) const {
    for (Observer* observer : observers_) (observer->*event)(arguments...);
  }

 private:
  std::vector<Observer*> observers_;
};

}  // namespace signgate::logic
