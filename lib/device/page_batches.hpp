#pragma once

#include <unordered_map>

#include "device/lineup.hpp"

namespace signgate::device {

/// Decides which active pages are up when there are more than the sign holds. A new page goes up
/// at once; the others take turns in batches, those that have waited longest first.
class PageBatches {
 public:
  PageBatches(Capacity capacity, Duration rotate_every)
      : capacity_(capacity), rotate_every_(rotate_every) {}

  /// Of pages in a lineup's order, keeps those that are to be up now.
  void choose(std::vector<Page>& active, TimePoint now);
  /// When the next batch is due; never while all that could be seen are up.
  TimePoint due() const { return batch_ends_; }

 private:
  struct Record {
    std::uint64_t went_up = 0;  // 0: never. Larger is later
    bool is_up = false;
  };

  Capacity capacity_;
  Duration rotate_every_;
  std::unordered_map<std::uint64_t, Record> records_;  // by the page's `since`
  std::uint64_t count_ = 0;
  TimePoint batch_ends_ = never;
};

}  // namespace signgate::device
