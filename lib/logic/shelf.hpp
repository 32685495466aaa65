#pragma once

#include "base/json_fwd.hpp"
#include "base/timekeeper.hpp"

namespace signgate::logic {

/// The last decision about shelving one alarm. It is remembered for a day beyond any shelf that it
/// has replaced, so that a gateway which has missed it cannot bring that shelf back.
struct Shelf {
  /// Throws what a damaged record does.
  static Shelf from_record(const Json& record, const TimeConverter& converter);

  Json record(const TimeConverter& converter) const;

  TimePoint due() const { return is_in_force ? until : forget_at; }

  TimePoint until;             // in the past, to unshelve
  TimePoint decided_at;        // at the earliest
  std::uint64_t revision = 0;  // larger for a later decision, on any gateway; 0 asks for the next
  bool is_estimate = false;    // `until` was worked out across a gap or a stop
  bool is_in_force = false;
  TimePoint forget_at = long_ago;
};

}  // namespace signgate::logic
