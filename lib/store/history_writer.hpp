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
                std::function<void(const std::string&)> complain)
      : path_(std::move(file)),
        complain_(std::move(complain)),
        bounds_(bounds),
        thread_([this](const std::stop_token& stop) { run(stop); }) {}

  void set_bounds(Bounds bounds) {
    const std::lock_guard lock(mutex_);
    bounds_ = bounds;
  }

  void append(Event event) {
    const std::lock_guard lock(mutex_);
    if (waiting_.size() >= most_waiting) {
      ++lost_;
      return;
    }
    waiting_.push_back(std::move(event));
    if (waiting_.size() == 1) changed_.notify_one();
  }

 private:
  void run(const std::stop_token& stop) {
    constexpr Duration between_writes = 100ms;
    constexpr Duration after_failure = 5s;
    std::vector<Event> batch;
    std::string trouble;
    for (bool is_last = false; !is_last;) {
      std::unique_lock lock(mutex_);
      // Also without events, as the old ones go on ageing.
      changed_.wait_for(lock, stop, 1h, [&] { return !waiting_.empty() || !batch.empty(); });
      is_last = stop.stop_requested() && (batch.empty() || !trouble.empty());
      if (batch.empty()) {
        batch = std::exchange(waiting_, {});
        if (lost_ > 0)
          batch.push_back({.at = bounds_.now,
                           .event = "lost",
                           .detail = fmt::format("{} events could not be written", lost_)});
        lost_ = 0;
      }
      const Bounds bounds = bounds_;
      lock.unlock();
      const Result<> outcome = write(batch, bounds);
      if (!outcome && outcome.error().code == ErrorCode::bad_payload) set_aside();
      if (!outcome) file_.reset();
      const std::string news =
          outcome ? "" : fmt::format("{}: {}", path_.string(), outcome.error().message);
      if (news != trouble) complain_(news);
      trouble = news;
      lock.lock();
      const bool may_go_on = outcome || outcome.error().code == ErrorCode::bad_payload;
      changed_.wait_for(lock, stop, may_go_on ? between_writes : after_failure,
                        [] { return false; });
    }
  }

  /// Empties `events` once they are written.
  Result<> write(std::vector<Event>& events, Bounds bounds) {
    if (!file_ || file_->has_moved()) {
      file_.reset();
      auto opened = HistoryFile::open(path_);
      if (!opened) return fail(opened.error());
      file_ = std::move(*opened);
    }
    if (auto appended = file_->append(events); !appended) return appended;
    events.clear();
    return file_->prune(bounds.oldest, bounds.now, bounds.bytes);
  }

  /// Only the last damaged file is kept, so that they cannot fill the disk.
  void set_aside() {
    file_.reset();
    std::error_code ignored;  // the next write reports it
    std::filesystem::rename(path_, path_.string() + ".damaged", ignored);
    for (const char* part : {"-wal", "-shm"})
      std::filesystem::remove(path_.string() + part, ignored);
  }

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
