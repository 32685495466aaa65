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
  std::string words;  // in the name, the device, the text or the detail
  /// Only what a roll call of the pages with this name or id needs.
  std::string roll_call;
};

/// A time in ISO 8601, a date, or a duration before now.
Result<WallTime> read_past_time(std::string_view typed, WallTime now);

/// The history's SQLite file. Its calls block. Readers may come while the gateway writes.
class HistoryFile {
 public:
  static constexpr int format_version = 1;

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
  /// The alarms that were raised most often, and those that were active longest in all.
  Result<Json> ranking(const HistoryFilter& filter) const;

 private:
  explicit HistoryFile(Connection sql) : sql_(std::move(sql)) {}
  static Result<HistoryFile> connect(const std::string& uri, int flags);

  /// Of the events that `rest` selects, with their numbers.
  Result<std::vector<std::pair<std::int64_t, Event>>> select(const HistoryFilter& filter,
                                                             const std::string& rest) const;

  Connection sql_;
};

}  // namespace signgate::store
