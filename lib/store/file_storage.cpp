#include "store/file_storage.hpp"

#include <cassert>

namespace signgate::store {
namespace {

constexpr Duration busy_timeout_at_start = 5s;
constexpr Duration busy_timeout_later = 500ms;
constexpr std::size_t most_pending_deletes = 100'000;

}  // namespace

FileStorage::FileStorage(std::filesystem::path file, Log& log, std::function<void()> wake)
    : file_(std::move(file)), wake_(std::move(wake)) {
  auto documents = StateFile::is_read_only(file_)
                       ? StateFile::read_copy_of(file_)
                       : open(busy_timeout_at_start).and_then([&] { return state_file_->read(); });
  if (documents) {
    documents_ = std::move(*documents);
  } else if (documents.error().code == ErrorCode::bad_payload) {
    const auto aside = set_aside("damaged");
    log.error("state",
              fmt::format("{} is damaged ({}); starting afresh, {}", file_.string(),
                          documents.error().message,
                          aside ? "with the file kept as " + *aside : aside.error().message));
  } else {
    state_file_.reset();
    unread_ = true;
    log.error("state", fmt::format("cannot read {}: {}; running without it", file_.string(),
                                   documents.error().message));
  }
  thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

Result<> FileStorage::open(Duration busy_timeout) {
  return StateFile::open(file_, busy_timeout).map([&](StateFile state_file) {
    state_file_ = std::move(state_file);
  });
}

Result<std::string> FileStorage::set_aside(std::string_view label) {
  state_file_.reset();
  const std::string aside = fmt::format("{}.{}-{}", file_.string(), label,
                                        unix_milliseconds(std::chrono::system_clock::now()) / 1000);
  std::error_code error;
  std::filesystem::rename(file_.string() + "-wal", aside + "-wal", error);
  std::filesystem::rename(file_, aside, error);
  if (error) return fail(ErrorCode::io_error, "but it cannot be set aside: {}", error.message());
  return aside;
}

Storage::Documents FileStorage::stored_documents() { return documents_; }

void FileStorage::write(Changes changes) {
  const std::lock_guard lock(mutex_);
  assert(!progress_.busy);
  pending_ = std::move(changes);
  progress_.busy = true;
  changed_.notify_one();
}

Storage::Progress FileStorage::progress() const {
  const std::lock_guard lock(mutex_);
  return progress_;
}

Result<> FileStorage::reopen(std::string& notice) {
  const auto found = open(busy_timeout_later).and_then([&] { return state_file_->read(); });
  const bool damaged = !found && found.error().code == ErrorCode::bad_payload;
  if (!found && !damaged) return fail(found.error());
  if (damaged || (unread_ && !found->empty())) {
    const auto aside = set_aside(damaged ? "damaged" : "unread");
    if (!aside)
      return fail(ErrorCode::io_error, "it must not be written over, {}", aside.error().message);
    notice = fmt::format("the file {} and is kept as {}",
                         damaged ? "is damaged" : "could not be read at the start", *aside);
  }
  unread_ = false;
  return state_file_ ? Result<>() : open(busy_timeout_later);
}

Storage::Progress FileStorage::write_now(Changes changes) {
  apply_changes(changes, documents_);
  for (const std::string& key : std::exchange(pending_deletes_, {})) changes.try_emplace(key);
  Progress progress;
  if (state_file_ && state_file_->has_moved()) {
    state_file_.reset();
    progress.notice = file_.string() + " was deleted or moved, and is made again";
  }
  Result<> written;
  if (!state_file_) {
    written = reopen(progress.notice);
    changes.insert(documents_.begin(), documents_.end());
  }
  written = written.and_then([&] { return state_file_->write(changes); });
  if (written) return progress;
  // Reopening writes every document again, but would not repeat these deletions.
  for (const auto& [key, document] : changes) {
    if (!document && pending_deletes_.size() < most_pending_deletes)
      pending_deletes_.push_back(key);
  }
  // A fresh connection also notices a disk that has been mounted for writing since.
  state_file_.reset();
  progress.error = file_.string() + ": " + written.error().message;
  return progress;
}

void FileStorage::run(const std::stop_token& stop) {
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, stop, [&] { return pending_.has_value(); });
    if (!pending_) return;
    Changes changes = std::move(*pending_);
    pending_.reset();
    lock.unlock();
    Progress progress = write_now(std::move(changes));
    lock.lock();
    progress_ = std::move(progress);
    lock.unlock();
    wake_();
  }
}

}  // namespace signgate::store
