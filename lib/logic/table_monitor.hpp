#pragma once

#include <boost/core/noncopyable.hpp>
#include <deque>

#include "logic/alarm_list.hpp"
#include "logic/latch.hpp"
#include "logic/source.hpp"

namespace signgate::logic {

/// Raises and clears the alarms of one table as its sources' signals change. Like a condition, it
/// goes by the last good value.
class TableMonitor : boost::noncopyable {
 public:
  /// One of the table's sources.
  class SourceMonitor {
   public:
    SourceMonitor(TableMonitor& monitor, const config::AlarmSource& config, const Source& source);

    /// Fails if the signal's last reading is none that its rows can test.
    Result<> check(const Signal& signal) const;
    void report(const Error& error) const { monitor_.alarms_.report(error); }
    /// True if a row's test has turned.
    bool follow(const Signal& signal, const AlarmList::Onset& onset, TimePoint now);
    /// After signals have become unverified.
    void refresh_verified();
    bool is_true_on(const Signal& signal) const {
      return true_on_.contains(&signal) || left_out_.contains(&signal);
    }

   private:
    friend class TableMonitor;

    bool means_no_fault(const std::string& code) const;
    bool is_readable(const Signal& signal) const;
    std::vector<AlarmFacts> facts_on(const Signal& signal) const;
    std::optional<config::AlarmRow> row_for_code(const Sample& sample) const;
    void vouch(const Signal& signal, const Words& ids) const;
    void note_verified();

    TableMonitor& monitor_;
    const config::AlarmSource& config_;
    const Source& source_;
    ReadAs read_as_;  // the strictest that its rows need
    std::unordered_map<const Signal*, Words> true_on_;
    std::set<const Signal*> left_out_;  // those with an alarm that found no room
    std::set<std::string> unreadable_;  // the signals whose last word is no code
  };

  TableMonitor(const config::AlarmTable& table, AlarmList& alarms)
      : table_(table), alarms_(alarms) {}

  SourceMonitor& add_source(const config::AlarmSource& config, const Source& source);
  /// Works out its alarms afresh, once it has all its feeds.
  void start(Latches& latches, TimePoint now);
  /// Raises the alarms that were left out, as far as there is room now.
  void admit_left_out(TimePoint now);
  /// Whether that alarm has reason to be active.
  bool holds(const std::string& id) const;
  void refresh_verified();

 private:
  struct Cause {
    AlarmFacts facts;
    AlarmList::Onset onset;
    std::size_t signals = 0;
    bool verified = false;
  };

  bool has_room() const { return !alarms_.is_full() && causes_.size() < AlarmList::capacity; }
  /// False if there is no room.
  bool set(const AlarmFacts& facts, const AlarmList::Onset& onset, TimePoint now);
  void reset(const std::string& id, TimePoint now);
  void raise(const Cause& cause, TimePoint earliest, TimePoint now);
  bool is_pending_or_active(const std::string& id) const;

  const config::AlarmTable& table_;
  AlarmList& alarms_;
  Latch* latch_ = nullptr;
  std::deque<SourceMonitor> sources_;
  std::unordered_map<std::string, Cause> causes_;  // by id, while its test is true
  std::set<const SourceMonitor*> unverified_;
  bool has_left_out_ = false;
};

}  // namespace signgate::logic
