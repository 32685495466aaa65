#pragma once

#include <filesystem>
#include <span>

#include "store/history_event.hpp"
#include "store/sqlite.hpp"

namespace signgate::store {

struct HistoryFilter {
  std::optional<WallTime> since;
  std::optional<WallTime> until;
  std::string event;  // empty for all
  std::string words;  // as text::Search finds them, in any of its texts
  /// Only what a roll call of the pages with this name or id needs.
  std::string roll_call;

  /// Each end as read_past_time() takes it, or empty for none.
  Result<> set_period(std::string_view typed_since, std::string_view typed_until, WallTime now);
};

/// A time in ISO 8601, a date, or a duration before now.
Result<WallTime> read_past_time(std::string_view typed, WallTime now);

/// The history's SQLite file. Its calls block. Readers may come while the gateway writes.
class HistoryFile {
 public:
  static constexpr int format_version = 2;

  /// The error's code is bad_payload for a damaged file.
  static Result<HistoryFile> open(const std::filesystem::path& file);
  static Result<HistoryFile> open_to_read(const std::filesystem::path& file);

  bool has_moved() const { return sql_.has_moved(); }
  Result<> append(std::span<const Event> events);
  /// Drops the first events until one is from `oldest` to `now`, and the file is small enough. So
  /// those that a wrong clock has dated are kept as long as their neighbours.
  Result<> prune(WallTime oldest, WallTime now, std::size_t most_bytes);

  /// Oldest first; with `most`, only so many of the newest. `visit` returns whether to go on,
  /// and may take its time: no lock is held meanwhile.
  Result<> read(const HistoryFilter& filter, std::optional<int> most,
                const std::function<bool(const Event&)>& visit) const;

  /// How far a reading in pages has come.
  struct Place {
    std::optional<std::int64_t> newest;  // events that are written later are left out
    std::optional<WallTime> at;          // of the last event that was read
    std::int64_t number = 0;
    bool is_at_end = false;
  };
  /// Oldest first. Moves `place` behind them.
  Result<std::vector<Event>> read_page(const HistoryFilter& filter, Place& place) const;

  /// In the order of writing, what a report of that period rests on: its events but for commands
  /// and routine showings; and from outside it, the ends of alarms that began before its end, the
  /// starts and stops, the outages and the emergencies. The `seconds` of a start are those since
  /// the event before it.
  Result<> scan(WallTime since, WallTime until,
                const std::function<void(const Event&)>& visit) const;
  /// Of its first event; nothing if it is empty.
  Result<std::optional<WallTime>> beginning() const;

 private:
  HistoryFile(Connection sql, int format) : sql_(std::move(sql)), format_(format) {}
  static Result<HistoryFile> connect(const std::string& uri, int flags);
  /// As the newest format has it.
  const char* table() const;

  /// Of the events that `rest` selects, with their numbers.
  Result<std::vector<std::pair<std::int64_t, Event>>> select(const HistoryFilter& filter,
                                                             const std::string& rest) const;
  Result<> start(Place& place) const;

  Connection sql_;
  int format_;
};

}  // namespace signgate::store
