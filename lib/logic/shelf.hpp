#pragma once

#include "base/json.hpp"
#include "base/timekeeper.hpp"

namespace signgate::logic {

/// The last decision about shelving one alarm. It is remembered for a day beyond any shelf that it
/// has replaced, so that a gateway which has missed it cannot bring that shelf back.
struct Shelf {
  /// Throws what a damaged record does.
  static Shelf from_record(const Json& record, const TimeConverter& converter) {
    return {.until = converter.time_of(record.at("until").get<std::int64_t>()),
            .decided_at = converter.past_time_of(record.at("decided_at")),
            .revision = record.at("revision"),
            .is_estimate = true,
            .is_in_force = record.at("in_force"),
            .forget_at = converter.time_of(record.at("forget_at").get<std::int64_t>())};
  }

  Json record(const TimeConverter& converter) const {
    return {{"until", converter.stamp(until)},
            {"decided_at", converter.stamp(decided_at)},
            {"revision", revision},
            {"in_force", is_in_force},
            {"forget_at", converter.stamp(forget_at)}};
  }

  TimePoint due() const { return is_in_force ? until : forget_at; }

  TimePoint until;             // in the past, to unshelve
  TimePoint decided_at;        // at the earliest
  std::uint64_t revision = 0;  // larger for a later decision, on any gateway; 0 asks for the next
  bool is_estimate = false;    // `until` was worked out across a gap or a stop
  bool is_in_force = false;
  TimePoint forget_at = long_ago;
};

}  // namespace signgate::logic
