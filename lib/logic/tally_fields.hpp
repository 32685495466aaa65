#pragma once

#include "base/json.hpp"
#include "base/time.hpp"
#include "logic/counter.hpp"

namespace signgate::logic {

/// Writes a tally's members into its document, or reads them from it. A count is written all day,
/// so what it shares with a new tally is left out.
class TallyFields {
 public:
  enum class Way { reading, writing };

  TallyFields(Json& document, Way way) : document_(document), way_(way) {}

  template <class T>
  void operator()(const char* name, T& member, const T& at_first = {}) {
    if (way_ == Way::writing && member != at_first) document_[name] = stored(member);
    if (way_ == Way::reading && document_.contains(name)) read(document_[name], member);
  }

  bool is_reading() const { return way_ == Way::reading; }

  void counter(Counter& member) {
    (*this)("last", member.last);
    (*this)("usual_step", member.usual_step, Counter().usual_step);
    std::vector<std::tuple<double, double, double, int>> departures;
    departures.reserve(member.departures.size());
    for (const Counter::Departure& it : member.departures)
      departures.emplace_back(it.from, it.usual_step, it.counted, it.readings);
    (*this)("departures", departures);
    member.departures.clear();
    for (const auto& [from, usual_step, since, readings] : departures)
      member.departures.push_back({from, usual_step, since, readings});
  }

  /// For a member that is JSON already.
  void json(const char* name, std::string& member) {
    if (way_ == Way::writing && !member.empty()) document_[name] = Json::parse(member);
    if (way_ == Way::reading && document_.contains(name)) member = dump(document_[name]);
  }

 private:
  static Json stored(const auto& member) { return member; }
  static Json stored(Duration member) { return member / 1us; }
  static Json stored(WallTime member) { return stored(member.time_since_epoch()); }
  template <class T>
  static Json stored(const std::optional<T>& member) {
    return member ? stored(*member) : Json();
  }

  static void read(const Json& field, auto& member) { field.get_to(member); }
  static void read(const Json& field, Duration& member) { member = microseconds_in(field); }
  static void read(const Json& field, WallTime& member) {
    member = WallTime(microseconds_in(field));
  }
  template <class T>
  static void read(const Json& field, std::optional<T>& member) {
    member = field.is_null() ? std::nullopt : std::optional(T());
    if (member) read(field, *member);
  }

  static Duration microseconds_in(const Json& field) {
    constexpr std::int64_t most = 4'000'000'000'000'000;
    return std::chrono::microseconds(std::clamp<std::int64_t>(field, 0, most));
  }

  Json& document_;
  Way way_;
};

}  // namespace signgate::logic
