#include "store/file_storage.hpp"

namespace signgate::store {

FileStorage::FileStorage(std::filesystem::path file, Log& log, std::function<void()> wake)
    : file_(std::move(file)), wake_(std::move(wake)) {
  auto documents = open().and_then([&] { return database_->read(); });
  if (documents) {
    documents_ = std::move(*documents);
  } else if (documents.error().code == ErrorCode::bad_payload) {
    const auto aside = set_aside();
    log.error("state",
              fmt::format("{} is damaged ({}); starting afresh, {}", file_.string(),
                          documents.error().message,
                          aside ? "with the file kept as " + *aside : aside.error().message));
  } else {
    log.error("state", fmt::format("cannot read {}: {}; running without it", file_.string(),
                                   documents.error().message));
  }
  thread_ = std::thread([this] { run(); });
}

FileStorage::~FileStorage() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  thread_.join();
}

Result<> FileStorage::open() {
  return Database::open(file_).map([&](Database database) { database_ = std::move(database); });
}

Result<std::string> FileStorage::set_aside() {
  database_.reset();
  const std::string aside = fmt::format("{}.damaged-{}", file_.string(),
                                        unix_milliseconds(std::chrono::system_clock::now()) / 1000);
  std::error_code error;
  std::filesystem::rename(file_.string() + "-wal", aside + "-wal", error);
  std::filesystem::rename(file_, aside, error);
  if (error) return fail(ErrorCode::io_error, "but it cannot be set aside: {}", error.message());
  return aside;
}

void FileStorage::write(Changes changes) {
  const std::lock_guard lock(mutex_);
  pending_ = std::move(changes);
  progress_.busy = true;
  changed_.notify_one();
}

Storage::Progress FileStorage::progress() const {
  const std::lock_guard lock(mutex_);
  return progress_;
}

Result<> FileStorage::write_now(const Changes& changes) {
  auto written =
      (database_ ? Result<>() : open()).and_then([&] { return database_->write(changes); });
  // A fresh connection also notices a disk that has been mounted for writing since.
  if (!written) database_.reset();
  return written;
}

void FileStorage::run() {
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return pending_ || stopping_; });
    if (!pending_) return;
    const Changes changes = *std::exchange(pending_, std::nullopt);
    lock.unlock();
    const auto written = write_now(changes);
    lock.lock();
    progress_ = {false, written ? "" : file_.string() + ": " + written.error().message};
    lock.unlock();
    wake_();
  }
}

}  // namespace signgate::store
