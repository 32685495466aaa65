#pragma once

#include "gateway/plant.hpp"

namespace signgate::console {

/// In milliseconds. Null if it is not known.
Json age_view(TimePoint time, const Timekeeper& clock, TimePoint now);

/// Answers "why is this not showing?" with a tree of parts: each has its words, its truth, and
/// the value and the age that this rests on.
class Why {
 public:
  struct OfEach {
    Json part;
    config::Priority priority = config::Priority::low;  // of its gravest page
  };

  /// The variables are those of one sign.
  Why(const gateway::Plant& plant, const config::Variables& variables, TimePoint now)
      : plant_(plant), variables_(variables), now_(now) {}

  Json of_condition(const config::Condition& when, const logic::Condition& condition) const;
  /// For `manual` and `broker_lost`.
  static Json of_word(const config::Condition& when, bool is_active);
  /// `condition` and `list` are null where the message has none.
  OfEach of_each(const config::AlarmMessage& message, const logic::Condition* condition,
                 const logic::ItemList* list) const;

 private:
  void add_variable(const logic::Variable& variable, int& room_for_inputs, Json& part) const;
  void add_source(const config::Condition& when, const logic::Condition& condition,
                  Json& part) const;
  void add_signal(const config::Condition& when, const logic::Signal& signal, Json& part) const;
  void add_schedule(const config::Condition& when, Json& part) const;
  OfEach of_tables(const config::AlarmMessage& message) const;

  const gateway::Plant& plant_;
  const config::Variables& variables_;
  TimePoint now_;
};

}  // namespace signgate::console
