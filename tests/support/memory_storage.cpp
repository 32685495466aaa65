#include "support/memory_storage.hpp"

namespace signgate::test {

void MemoryStorage::advance(TimePoint now) {
  if (!pending_) return;
  if (!done_at_) done_at_ = now + latency;
  if (now < *done_at_) return;
  pending_->merge(failed_);
  failed_ = error.empty() ? Changes{} : *pending_;
  if (error.empty()) store::apply_changes(*pending_, documents);
  ++writes;
  for (const auto& [key, document] : *pending_)
    bytes_written += key.size() + document.value_or("").size();
  pending_.reset();
  done_at_.reset();
}

void MemoryStorage::crash() {
  pending_.reset();
  done_at_.reset();
  failed_.clear();
}

}  // namespace signgate::test
