#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "store/history_file.hpp"

namespace signgate::store {

/// Writes the history from a thread of its own. Whatever is wrong with the disk, the gateway runs:
/// events wait up to a limit, and the history then says how many were lost.
class HistoryWriter {
 public:
  static constexpr std::size_t most_waiting = 20'000;

  struct Bounds {
    WallTime oldest;
    WallTime now;
    std::size_t bytes;
  };

  /// `complain` is called on the writing thread, when the trouble changes; with "" when it is over.
  HistoryWriter(std::filesystem::path file, Bounds bounds,
                std::function<void(const std::string&)> complain);

  void set_bounds(Bounds bounds);
  void append(Event event);

 private:
  void run(const std::stop_token& stop);
  /// Empties `events` once they are written.
  Result<> write(std::vector<Event>& events, Bounds bounds);
  void set_aside();

  std::filesystem::path path_;
  std::function<void(const std::string&)> complain_;
  std::optional<HistoryFile> file_;

  std::mutex mutex_;  // guards the three below
  Bounds bounds_;
  std::vector<Event> waiting_;
  std::size_t lost_ = 0;
  std::condition_variable_any changed_;
  std::jthread thread_;  // last, so that it writes what waits before the rest goes
};

}  // namespace signgate::store
