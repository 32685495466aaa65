#pragma once

#include <map>
#include <set>
#include <utility>

#include "base/timekeeper.hpp"

namespace signgate::logic {

/// How long the stored state keeps what nothing in the plant file claims.
inline constexpr Duration time_to_undo = 24h;

/// What the logic must remember besides its signals, as documents for the store.
class Records {
 public:
  virtual ~Records() = default;

  /// False if the key is not one of its own. Throws what a damaged document does.
  virtual bool restore(std::string_view key, const std::string& document,
                       const TimeConverter& converter) = 0;
  /// Nothing if it is to be removed.
  virtual std::optional<std::string> document_of(std::string_view key,
                                                 const TimeConverter& converter) const = 0;

  /// Gives up the documents that the present logic has not claimed, by key.
  virtual std::map<std::string, std::string> take_unclaimed(const TimeConverter& /*converter*/) {
    return {};
  }

  /// Corrects the times that rest on the calendar, and has all that are stored written again.
  virtual void clock_was_set(const ClockSetting& setting) = 0;

  /// With `all`, also those that may wait for the next batch of values.
  bool has_unsaved(bool all) const { return !unsaved_.empty() || (all && !unhurried_.empty()); }
  std::set<std::string> take_unsaved() {
    unsaved_.merge(std::exchange(unhurried_, {}));
    return std::exchange(unsaved_, {});
  }

 protected:
  void save(std::string key) { unsaved_.insert(std::move(key)); }
  void save_later(std::string key) { unhurried_.insert(std::move(key)); }

 private:
  std::set<std::string> unsaved_;
  std::set<std::string> unhurried_;
};

}  // namespace signgate::logic
