#include "logic/tallies.hpp"

#include "base/json.hpp"

namespace signgate::logic {
namespace {

constexpr std::string_view tally_prefix = "tally/";

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

template <class T>
std::optional<T> unless_null(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<T>());
}

Json stamp_of(std::optional<WallTime> time) {
  return time ? Json(time->time_since_epoch() / 1us) : Json();
}

Duration microseconds_in(const Json& json) {
  constexpr std::int64_t most = 4'000'000'000'000'000;
  return std::chrono::microseconds(std::clamp<std::int64_t>(json, 0, most));
}

std::optional<WallTime> time_in(const Json& stamp) {
  return stamp.is_null() ? std::nullopt : std::optional(WallTime(microseconds_in(stamp)));
}

Json record_of(const Tally& tally) {
  Json departures = Json::array();
  for (const Counter::Departure& it : tally.counter.departures)
    departures.push_back({it.from, it.usual_step, it.counted, it.readings});
  return {{"trigger", tally.mark.trigger},
          {"mark", or_null(tally.mark.value)},
          {"known_until", stamp_of(tally.known_until)},
          {"started", tally.is_started},
          {"banked", tally.banked / 1us},
          {"earlier_runs", tally.earlier_runs / 1us},
          {"running_since", stamp_of(tally.running_since)},
          {"counted", tally.counted},
          {"last", or_null(tally.counter.last)},
          {"usual_step", tally.counter.usual_step},
          {"departures", departures},
          {"serial", tally.serial},
          {"count", tally.count},
          {"heard_until", stamp_of(tally.heard_until)},
          {"last_shift_ended", stamp_of(tally.last_shift_ended)}};
}

Tally tally_in(const Json& record) {
  Counter counter{unless_null<double>(record.at("last")), record.at("usual_step")};
  for (const Json& it : record.at("departures"))
    counter.departures.push_back({it.at(0), it.at(1), it.at(2), it.at(3)});
  return {.mark = {record.at("trigger"), unless_null<std::string>(record.at("mark"))},
          .known_until = time_in(record.at("known_until")),
          .is_started = record.at("started"),
          .banked = microseconds_in(record.at("banked")),
          .earlier_runs = microseconds_in(record.at("earlier_runs")),
          .running_since = time_in(record.at("running_since")),
          .counted = record.at("counted"),
          .counter = std::move(counter),
          .serial = record.at("serial"),
          .count = record.at("count"),
          .heard_until = time_in(record.at("heard_until")),
          .last_shift_ended = time_in(record.at("last_shift_ended"))};
}

}  // namespace

Tally& Tallies::claim(const std::string& name) {
  claimed_.insert(name);
  return tallies_[name];
}

void Tallies::drop_unclaimed() {
  std::erase_if(tallies_, [&](const auto& entry) {
    if (!claimed_.contains(entry.first)) save_soon(entry.first);
    return !claimed_.contains(entry.first);
  });
}

void Tallies::save_soon(const std::string& name) { save(std::string(tally_prefix) + name); }

void Tallies::save_in_batch(const std::string& name) {
  save_later(std::string(tally_prefix) + name);
}

void Tallies::save_rise(const std::string& name) {
  save_in_batch(name);
  has_rises_ = true;
}

void Tallies::note_known_until(WallTime wall) {
  for (auto& [name, tally] : tallies_) {
    if (!tally.known_until) continue;
    tally.known_until = std::max(*tally.known_until, wall);
    save_soon(name);
  }
}

void Tallies::clock_was_set(const ClockSetting& setting) {
  ++clock_settings_;
  for (auto& [name, tally] : tallies_) {
    const bool is_from_future = setting.overlap && tally.running_since > setting.overlap->now;
    if (!tally.goes_by_this_clock && !is_from_future) continue;
    const Duration step = is_from_future ? -setting.overlap->length : setting.step;
    tally.goes_by_this_clock = true;
    if (tally.running_since) *tally.running_since += step;
    if (tally.known_until) *tally.known_until += step;
    save_soon(name);
  }
}

std::optional<std::string> Tallies::document_of(std::string_view key,
                                                const TimeConverter& /*converter*/) const {
  const auto found = tallies_.find(key.substr(tally_prefix.size()));
  if (found == tallies_.end()) return std::nullopt;
  // A count is written all day, so what it shares with a new tally is left out.
  const Json unchanged = record_of({});
  const Json record = record_of(found->second);
  Json document = Json::object();
  for (const auto& field : record.items()) {
    if (field.value() != unchanged[field.key()]) document[field.key()] = field.value();
  }
  return dump(document);
}

bool Tallies::restore(std::string_view key, const std::string& document,
                      const TimeConverter& /*converter*/) {
  if (!key.starts_with(tally_prefix)) return false;
  Json record = record_of({});
  record.update(Json::parse(document));
  tallies_.emplace(key.substr(tally_prefix.size()), tally_in(record));
  return true;
}

}  // namespace signgate::logic
