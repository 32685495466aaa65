#pragma once

#include <unordered_map>

#include "base/rate_limit.hpp"
#include "device/device.hpp"
#include "store/storage.hpp"

namespace signgate::gateway {

/// Decides when devices' state goes to the disk: at once for commands, soon for alarms, and in
/// batches for values.
class StateKeeper {
 public:
  using Haste = device::Host::Haste;
  using Ticket = std::uint64_t;

  static constexpr Duration batch_interval = 10s;

  StateKeeper(store::Storage& storage, Log& log);

  /// Gives a new device what was stored under its name.
  void restore(device::Device& device, TimePoint now);
  /// Takes the state of a device that is about to go; a successor of the same name gets it.
  void retire(const device::Device& device, TimePoint now);
  /// Removes what no device has claimed.
  void drop_unclaimed();

  void save(const device::Device& device, Haste haste);

  /// Small documents that belong to no device.
  std::string note(const std::string& key) const;
  void set_note(const std::string& key, const std::string& text);

  /// The write that holds all that the device asked to store at once.
  Ticket ticket_of(const device::Device& device) const;
  bool is_done(Ticket ticket) const { return ticket <= finished_; }
  bool is_healthy() const { return error_.empty(); }

  /// True if a write has ended.
  bool advance(TimePoint now);
  TimePoint due() const;
  /// For the end: everything is due at once.
  void hurry() { urgent_ = finishing_ = true; }
  bool is_idle() const { return started_ == finished_ && unsaved_.empty() && changes_.empty(); }

 private:
  void start_write(TimePoint now);

  store::Storage& storage_;
  Log& log_;
  store::Storage::Documents unclaimed_;
  store::Storage::Documents notes_;
  store::Storage::Changes changes_;
  store::Storage::Changes being_written_;
  std::unordered_map<const device::Device*, Haste> unsaved_;
  std::unordered_map<const device::Device*, Ticket> tickets_;
  Ticket started_ = 0;
  Ticket finished_ = 0;
  bool urgent_ = false;
  bool soon_ = false;
  bool finishing_ = false;
  RateLimit soon_limit_{30, 2s};
  TimePoint next_batch_ = never;
  std::string error_;
};

}  // namespace signgate::gateway
