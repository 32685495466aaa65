#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "base/log.hpp"
#include "store/state_file.hpp"

namespace signgate::store {

/// The state file, written from a thread of its own. Whatever is wrong with the disk, the gateway
/// runs: a damaged file is set aside, and one that cannot be opened is tried again at each write.
class FileStorage final : public Storage {
 public:
  /// Reads the file at once. `wake` is called, on the writing thread, after each write.
  FileStorage(std::filesystem::path file, Log& log, std::function<void()> wake);

  Documents stored_documents() override;
  void write(Changes changes) override;
  Progress progress() const override;

 private:
  Result<> open(Duration busy_timeout);
  Result<> reopen(std::string& notice);
  Result<std::string> set_aside(std::string_view label);
  Progress write_now(Changes changes);
  void run(const std::stop_token& stop);

  std::filesystem::path file_;
  std::function<void()> wake_;
  Documents documents_;  // all of them, so that a file that is lost can be made again
  std::vector<std::string> pending_deletes_;  // by writes that failed
  bool unread_ = false;  // the file may hold state that this run knows nothing of
  std::optional<StateFile> state_file_;

  mutable std::mutex mutex_;  // guards the two below
  std::optional<Changes> pending_;
  Progress progress_;
  std::condition_variable_any changed_;
  std::jthread thread_;  // last, so that it writes what waits before the rest goes
};

}  // namespace signgate::store
