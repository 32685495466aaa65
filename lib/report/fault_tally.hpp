#pragma once

#include <map>
#include <unordered_map>
#include <unordered_set>

#include "report/report.hpp"
#include "text/search.hpp"

namespace signgate::report {

/// Counts and times each alarm, from its events in the order of their writing.
class FaultTally {
 public:
  static constexpr std::size_t most_faults = 50'000;

  /// `stops` are all that have come before the event that is taken.
  FaultTally(Period period, std::string_view words, const std::vector<Stop>& stops);

  static bool takes(const store::Event& event);
  void take(const store::Event& event);
  void finish(const Question& question, Report& report);

 private:
  struct Entry {
    Fault fault;
    std::optional<WallTime> raised_at;  // within the period, and not cleared yet
    std::optional<WallTime> awaits_answer_since;
    WallTime counted_until = WallTime::min();
    std::vector<WallTime> lately_raised;
  };

  /// Null if the search leaves it out, or there are too many.
  Entry* entry_of(const store::Event& event);
  void note_raised(Entry& entry, WallTime at);
  void note_cleared(Entry& entry, const store::Event& event);
  void note_shelf(const store::Event& event);
  void note_answer(Entry& entry, const store::Event& event);
  void count(Entry& entry, WallTime begin, WallTime end);
  std::optional<WallTime> first_stop_after(WallTime time) const;

  Period period_;
  text::Search search_;
  const std::vector<Stop>& stops_;
  std::unordered_map<std::string, Entry> entries_;
  std::unordered_set<std::string> shelved_;
  std::map<std::string, Answers> answers_;  // by priority
  Timeline timeline_;
  bool has_too_many_ = false;
  bool has_counted_crash_ = false;
};

}  // namespace signgate::report
