#pragma once

#include <set>

#include "config/output.hpp"
#include "logic/alarm_list.hpp"
#include "logic/condition.hpp"
#include "logic/source.hpp"
#include "logic/table_monitor.hpp"
#include "logic/variable.hpp"

namespace signgate::logic {

/// What an entry under `outputs` should say now. It is worked out only when it is asked.
class Output final : private Observer, boost::noncopyable {
 public:
  static constexpr std::size_t most_stations = 1000;

  /// By topic, or under its point. Nothing for one that is to stay as it was.
  using Values = std::map<std::string, std::optional<std::string>>;

  /// One of `when` and `variable` is null. Errors go to the observers of `alarms`.
  Output(const config::Output& config, Condition* when, Variable* variable,
         const AlarmList& alarms);

  /// Each topic that speaks there is a station, with an output of its own.
  void add_stations_of(const std::string& table, const TableMonitor::SourceMonitor& monitor,
                       const std::vector<config::Capture>& captures) {
    tables_.insert(table);
    feeds_.push_back({&monitor, &captures});
  }

  const config::Output& config() const { return config_; }
  bool may_have_changed() const;
  Values take_values();

  /// Those that it has understood. They outlast a reload, or one whose call it ends would stay lit.
  using Stations = std::multimap<std::string, config::Output::Levels>;  // by the topic as typed
  void add_stations_to(Stations& all) const;
  void recall_stations(const Stations& all);

 private:
  struct Feed {
    const TableMonitor::SourceMonitor* monitor;
    const std::vector<config::Capture>* captures;
    // When it was last asked.
    std::size_t signals = 0;
    std::uint64_t readings = 0;
    bool has_doubts = false;  // of a station that was not understood

    bool may_have_news() const {
      return signals != monitor->source().signals().size() ||
             (has_doubts && readings != monitor->readings());
    }
  };

  struct Station {
    std::string topic;  // empty if its name makes none
    bool is_understood = false;
  };

  void value_changed() override { has_changed_ = true; }
  void condition_changed() override { has_changed_ = true; }
  void unreadable(const Error& error) override { alarms_.report(error); }

  std::optional<std::string> value_for(std::optional<bool> truth) const;
  void find_stations_of(Feed& feed);
  /// A latched call may be older than its source, or come from another gateway.
  void find_stations_with_latches();
  void note_station(const AlarmFacts::Fields& fields, bool is_understood);
  std::string topic_for(const config::Output::Levels& levels) const;

  const config::Output& config_;
  std::string typed_topic_;  // as its entry is gone before it is
  Condition* when_;
  Variable* variable_;
  const AlarmList& alarms_;
  std::vector<Feed> feeds_;
  std::set<std::string> tables_;
  std::map<config::Output::Levels, Station> stations_;
  bool has_changed_ = true;
  bool has_too_many_ = false;
  std::uint64_t alarms_revision_ = 0;  // when it was last asked
};

}  // namespace signgate::logic
