#pragma once

#include <unordered_map>

#include "device/device.hpp"
#include "state/unclaimed_rows.hpp"

namespace signgate::state {

/// The devices' rows in the store, and which device of a new plant file gets which.
///
/// What a sign holds belongs to its port and address, and what commands have put up belongs to its
/// name. Where an edit has changed only one of the two, both stay with the device.
class StoredDevices {
 public:
  using Changes = store::Storage::Changes;

  explicit StoredDevices(UnclaimedRows& unclaimed) : unclaimed_(unclaimed) {}

  /// False if the key is no device's.
  bool take_row(const std::string& key, const std::string& document);
  /// Gives the new devices what was stored, and sets aside what none of them takes.
  void hand_out(const std::vector<device::Device*>& added, const TimeConverter& converter,
                Changes& changes);
  void set_aside(const device::Device& device, const device::Notice& notice,
                 const TimeConverter& converter, Changes& changes);
  /// Those that were set aside. True if it can show any of them again.
  bool offer_notices(device::Device& device, const TimeConverter& converter, Changes& changes);
  /// Those of its rows that may have changed.
  void gather(const device::Device& device, const TimeConverter& converter, Changes& changes);
  /// The same for a device that is about to go. Its rows wait for the next hand_out().
  void retire(const device::Device& device, const TimeConverter& converter, Changes& changes);

 private:
  struct Rows {
    Json snapshot;
    std::map<std::string, std::string> notices;  // by id
  };

  void keep_as_absent(const Json& snapshot, Changes& changes);
  void set_aside(const std::string& name, const Rows& rows, Changes& changes);
  /// True if it had been set aside.
  bool restore(device::Device& device, Rows commands, const Rows* memory,
               const TimeConverter& converter, Changes& changes);

  UnclaimedRows& unclaimed_;
  std::map<std::string, Rows> waiting_;  // by name
  /// For each device, the revisions of its notices that are stored, by id.
  std::unordered_map<const device::Device*, std::map<std::string, std::uint64_t>> stored_notices_;
};

}  // namespace signgate::state
