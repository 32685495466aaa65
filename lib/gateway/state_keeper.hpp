#pragma once

#include <unordered_map>
#include <unordered_set>

#include "base/rate_limit.hpp"
#include "base/slice.hpp"
#include "base/time_converter.hpp"
#include "device/device.hpp"
#include "store/storage.hpp"

namespace signgate::gateway {

/// Decides when state goes to the disk: at once for commands, soon for alarms, and in batches for
/// values.
class StateKeeper {
 public:
  using SaveWhen = device::Host::SaveWhen;
  using Ticket = std::uint64_t;

  static constexpr Duration batch_interval = 10s;

  /// Fills the memory with what is stored.
  StateKeeper(store::Storage& storage, logic::Memory& memory, Log& log,
              std::function<TimeConverter()> converter);

  /// Gives a new device what was stored under its name.
  void restore(device::Device& device, TimePoint now);
  /// Takes the state of a device that is about to go; a successor of the same name gets it.
  void retire(const device::Device& device);
  /// Removes what no device has claimed.
  void drop_unclaimed();

  void save(const device::Device& device, SaveWhen when);

  /// Asks for unsaved records, such as acknowledgements and shelves, to be written at once. Returns
  /// the write that will hold them.
  Ticket save_records();

  /// Small documents that belong to no device.
  std::string note(const std::string& key) const;
  void set_note(const std::string& key, const std::string& text);
  TimeConverter converter() const { return converter_(); }
  /// The last sign of life of the run before; `long_ago` if there is none.
  TimePoint last_written() const { return last_written_; }

  /// The write that holds all that the device asked to store at once.
  Ticket ticket_of(const device::Device& device) const;
  /// The write that holds the notes that have been set.
  Ticket ticket_of_notes() const { return started_ + (changes_.empty() ? 0 : 1); }
  bool is_done(Ticket ticket) const { return ticket <= finished_; }
  bool is_healthy() const { return error_.empty(); }

  /// True if a write has ended.
  bool advance(Slice slice);
  TimePoint due() const;
  /// For the end: everything is due at once.
  void hurry() { finishing_ = true; }
  bool is_idle() const;

 private:
  enum class Phase { waiting, gathering, writing };

  bool restore_record(const std::string& key, const std::string& document,
                      const TimeConverter& converter);
  bool has_unsaved_records(bool all) const;
  bool is_wanted_soon() const;
  void begin_write(TimePoint now);
  void gather(Slice& slice);
  bool end_write();

  store::Storage& storage_;
  logic::Memory& memory_;
  logic::Signals& signals_;
  Log& log_;
  std::function<TimeConverter()> converter_;
  store::Storage::Documents unclaimed_;
  store::Storage::Documents notes_;
  TimePoint last_written_ = long_ago;

  store::Storage::Changes changes_;  // for the next write
  std::unordered_set<const device::Device*> unsaved_;
  std::unordered_map<const device::Device*, Ticket> tickets_;
  bool urgent_ = false;
  bool finishing_ = false;
  RateLimit soon_limit_{30, 2s};
  TimePoint next_batch_ = never;

  Phase phase_ = Phase::waiting;
  store::Storage::Changes gathered_;
  std::unordered_set<const device::Device*> devices_to_gather_;
  std::vector<std::pair<const logic::Records*, std::string>> records_to_gather_;
  std::size_t signals_to_gather_ = 0;
  Ticket started_ = 0;
  Ticket finished_ = 0;
  std::string error_;
};

}  // namespace signgate::gateway
