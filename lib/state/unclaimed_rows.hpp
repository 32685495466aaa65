#pragma once

#include "base/timekeeper.hpp"
#include "store/storage.hpp"

namespace signgate::state {

/// Rows that nothing in the plant file claims. They are kept for a day, so that an edit can be
/// undone.
class UnclaimedRows {
 public:
  using Changes = store::Storage::Changes;
  using Documents = store::Storage::Documents;

  explicit UnclaimedRows(const Timekeeper& clock) : clock_(clock) {}

  /// False if the key is not one of its own. Throws what a damaged document does.
  bool take_row(const std::string& key, const std::string& document);

  /// Their documents, by the keys that they had.
  Documents starting_with(const std::string& prefix) const;
  /// The day of one that it has already goes on.
  void keep(const std::string& key, const std::string& document, Changes& changes);
  void remove(const std::string& key, Changes& changes);
  void remove_expired(Changes& changes);

 private:
  struct Row {
    WallTime since;
    std::string document;
  };

  const Timekeeper& clock_;
  std::map<std::string, Row> rows_;
};

}  // namespace signgate::state
