#pragma once

#include <unordered_map>
#include <unordered_set>

#include "base/rate_limit.hpp"
#include "state/stored_devices.hpp"

namespace signgate::state {

/// Decides when state goes to the disk: at once for commands, soon for alarms, and in batches for
/// values. The owners only mark what has changed. The keeper gathers those rows in slices, and has
/// one write under way at a time; a ticket tells a result when its change is on the disk.
class StateKeeper {
 public:
  using SaveWhen = device::Host::SaveWhen;
  using Ticket = std::uint64_t;

  static constexpr Duration batch_interval = 10s;

  /// Tells the clock where the last run ended, and fills the memory with what is stored.
  StateKeeper(store::Storage& storage, Timekeeper& clock, logic::Memory& memory, Log& log);

  /// Takes the state of a device that is about to go, for its successor.
  void retire(const device::Device& device);
  /// Before a new logic is made: puts back into the memory what the earlier ones have left.
  void offer_unclaimed();
  /// Once a device has it: sets aside the notices that it has refused, and offers it earlier ones.
  void rebind(device::Device& device, const std::vector<device::RefusedNotice>& refusals);
  /// Then: gives new devices what was stored for them, and sets aside what nothing has claimed.
  void restore(const std::vector<device::Device*>& added);

  void save(const device::Device& device, SaveWhen when);

  /// Asks for unsaved records, such as acknowledgements and shelves, to be written at once. Returns
  /// the write that will hold them.
  Ticket save_records();

  /// All that is unsaved goes into the next write, so that its times agree.
  void save_all() { next_batch_ = long_ago; }

  /// Small documents that belong to no device.
  std::string note(const std::string& key) const { return value_at(notes_, key); }
  void set_note(const std::string& key, const std::string& text);
  TimeConverter converter() const { return clock_.converter(clock_.now()); }
  /// The last sign of life of the run before; `long_ago` if there is none.
  TimePoint last_written() const { return last_written_; }

  /// The write that holds all that the device asked to store at once.
  Ticket ticket_of(const device::Device& device) const { return value_at(tickets_, &device); }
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

  void drop_damaged(const std::string& key, std::string_view why);
  void resume_clock(Timekeeper& clock, const store::Storage::Documents& documents);
  bool restore_record(const std::string& key, const std::string& document,
                      const TimeConverter& converter);
  bool has_unsaved_records(bool all) const;
  bool is_wanted_soon() const;
  void note_rise(TimePoint now);
  void begin_write(TimePoint now);
  void gather(Slice& slice);
  bool end_write();

  store::Storage& storage_;
  logic::Memory& memory_;
  logic::Signals& signals_;
  Log& log_;
  const Timekeeper& clock_;
  UnclaimedRows unclaimed_{clock_};
  store::Storage::Documents offered_;  // those of them that are back in the memory
  StoredDevices devices_{unclaimed_};
  store::Storage::Documents notes_;
  TimePoint last_written_ = long_ago;

  store::Storage::Changes changes_;  // for the next write
  std::unordered_set<const device::Device*> unsaved_;
  std::unordered_set<const device::Device*> unhurried_;
  std::unordered_map<const device::Device*, Ticket> tickets_;
  bool urgent_ = false;
  bool finishing_ = false;
  RateLimit soon_limit_{30, 2s};
  TimePoint next_batch_ = never;
  // A count that keeps rising goes with the batches. Its first rises and its last go sooner.
  RateLimit first_rises_{30, 5min};
  RateLimit last_rises_{30, 1min};
  TimePoint rises_due_ = never;

  Phase phase_ = Phase::waiting;
  store::Storage::Changes gathered_;
  std::unordered_set<const device::Device*> devices_to_gather_;
  std::vector<std::pair<const logic::Records*, std::string>> records_to_gather_;
  std::size_t signals_to_gather_ = 0;
  Ticket started_ = 0;
  Ticket finished_ = 0;
  std::string error_;
};

}  // namespace signgate::state
