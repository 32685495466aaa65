#pragma once

#include "config/alarm_table.hpp"

// What the stored state knows a part of the plant file by. It says what makes that part the same
// one after an edit, and does not depend on any text for people.
namespace signgate::logic {

struct StoredId {
  bool matches(std::string_view stored) const { return stored == json || stored == former; }

  std::string json;    // an object
  std::string former;  // the JSON string by which earlier versions knew it
};

/// A counter, or a value whose change sets something off.
StoredId id_of_value(const config::Variable& variable);
/// With all its tests and parts.
StoredId id_of_trigger(const config::Condition& when, const config::Variables& variables);

// Of latches. A `place` is the way to a condition, such as "sign/hot/0".

/// It has the subject but not the limits, so that editing a limit does not drop a live alarm until
/// its on-delay has run again.
StoredId id_of_test(const std::string& place, const config::Condition& when,
                    const config::Variables& variables);
/// For the latch which says that this test has had a value.
StoredId id_of_known(const StoredId& test);
StoredId id_of_combination(const std::string& place);
StoredId id_of_button(const config::AlarmTable& table, const config::AckButton& button);
StoredId id_of_delays(const config::AlarmTable& table);

}  // namespace signgate::logic
