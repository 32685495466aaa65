#pragma once

#include "base/time.hpp"
#include "store/storage.hpp"

namespace signgate::test {

/// A disk that takes a few milliseconds of the fake clock for a write.
class MemoryStorage final : public store::Storage {
 public:
  Documents stored_documents() override { return documents; }
  void write(Changes changes) override { pending_ = std::move(changes); }
  Progress progress() const override { return {pending_.has_value(), error}; }

  void advance(TimePoint now);
  TimePoint due() const { return !pending_ ? never : done_at_.value_or(long_ago); }
  /// The write under way is lost.
  void crash();

  Documents documents;
  std::string error;
  int writes = 0;
  std::size_t bytes_written = 0;
  Duration latency = 5ms;

 private:
  std::optional<Changes> pending_;
  Changes failed_;
  std::optional<TimePoint> done_at_;
};

}  // namespace signgate::test
