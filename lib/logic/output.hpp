#pragma once

#include <set>

#include "config/output.hpp"
#include "logic/alarm_list.hpp"
#include "logic/condition.hpp"
#include "logic/source.hpp"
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
  void add_stations_of(const Source& source, const std::vector<config::Capture>& captures) {
    feeds_.push_back({&source, &captures});
  }

  const config::Output& config() const { return config_; }
  bool may_have_changed() const;
  Values take_values();

 private:
  struct Feed {
    const Source* source;
    const std::vector<config::Capture>* captures;
  };

  void value_changed() override { has_changed_ = true; }
  void condition_changed() override { has_changed_ = true; }
  void unreadable(const Error& error) override { alarms_.report(error); }

  std::optional<std::string> value_for(std::optional<bool> truth) const;
  std::size_t topics_heard() const;
  void find_stations();
  void add_station(config::Output::Levels levels);

  const config::Output& config_;
  Condition* when_;
  Variable* variable_;
  const AlarmList& alarms_;
  std::vector<Feed> feeds_;
  std::map<config::Output::Levels, std::string>
      stations_;  // with their topics; empty for one without
  bool has_changed_ = true;
  bool has_too_many_ = false;
  // When it was last asked.
  std::uint64_t alarms_revision_ = 0;
  std::size_t topics_heard_ = 0;
};

}  // namespace signgate::logic
