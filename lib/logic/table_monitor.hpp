#pragma once

#include <boost/core/noncopyable.hpp>
#include <deque>

#include "logic/alarm_texts.hpp"
#include "logic/findings.hpp"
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
    struct Followed {
      bool has_turned = false;  // a row's test has
      std::optional<Error> fault;
    };

    SourceMonitor(TableMonitor& monitor, const config::AlarmSource& config, const Source& source);

    void report(const Error& error) const { monitor_.alarms_.report(error); }
    Followed follow(const Signal& signal, const AlarmList::Onset& onset, TimePoint now);
    /// For a copy of one of its signals.
    bool would_raise_on(const Signal& signal) const;
    /// A message has come that no signal could take.
    void note_missed();
    /// After signals have become unverified.
    void refresh_verified();
    bool understands(const Signal& signal) const {
      return signal.text.serial != 0 && !unreadable_.contains(signal.name);
    }
    std::uint64_t readings() const { return readings_; }
    const Source& source() const { return source_; }
    bool is_true_on(const Signal& signal) const {
      return true_on_.contains(&signal) || left_out_.contains(&signal);
    }

   private:
    friend class TableMonitor;

    void vouch(const Signal& signal, const Words& ids);
    void note_verified();

    TableMonitor& monitor_;
    const Source& source_;
    std::unique_ptr<Finder> finder_;
    std::unordered_map<const Signal*, Words> true_on_;
    std::set<const Signal*> left_out_;  // those with an alarm that found no room
    std::set<const Signal*> doubted_;   // those with an alarm that is unverified
    std::set<std::string> unreadable_;  // the signals whose last word leaves rows untested
    std::uint64_t readings_ = 0;
    bool has_missed_ = false;  // since its last reading
  };

  /// `most_active` is its share of the list.
  TableMonitor(const config::AlarmTable& table, AlarmList& alarms, std::size_t most_active)
      : table_(table), alarms_(alarms), texts_(alarms), most_active_(most_active) {}

  SourceMonitor& add_source(const config::AlarmSource& config, const Source& source);
  AlarmTexts& texts() { return texts_; }
  /// Works out its alarms afresh, once it has all its feeds.
  void start(Latches& latches, TimePoint now);
  /// At the end of a message. It also raises the alarms that were left out, as far as there is
  /// room now.
  void settle(TimePoint now);
  /// Whether that alarm has reason to be active.
  bool holds(const std::string& id) const;
  void refresh_verified();

 private:
  struct Cause {
    AlarmFacts facts;
    AlarmList::Onset onset;
    Latch* latch = nullptr;
    std::size_t signals = 0;
    bool verified = false;
  };

  bool has_room() const { return !alarms_.is_full() && causes_.size() < most_active_; }
  void admit_left_out(TimePoint now);
  void claim_latch(Latches& latches, Duration on_delay, TimePoint now);
  /// False if there is no room.
  bool set(const Findings::Found& found, const AlarmList::Onset& onset, TimePoint now);
  void update(const Findings::Found& found, TimePoint now);
  void unset(const std::string& id, TimePoint earliest, TimePoint now);
  void raise(const Cause& cause, TimePoint earliest, TimePoint now);
  void clear(const std::string& id, TimePoint earliest, TimePoint now);
  bool is_pending_or_active(const std::string& id) const;

  const config::AlarmTable& table_;
  AlarmList& alarms_;
  AlarmTexts texts_;
  std::size_t most_active_;
  std::map<Duration, Latch*> latches_;  // by on-delay
  std::deque<SourceMonitor> sources_;
  std::unordered_map<std::string, Cause> causes_;  // by id, while its test is true
  std::set<const SourceMonitor*> unverified_;
  bool has_left_out_ = false;
  bool has_started_ = false;
};

}  // namespace signgate::logic
