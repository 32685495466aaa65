#include "logic/tallies.hpp"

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

void Tallies::clock_was_set(Duration step) {
  for (auto& [name, tally] : tallies_) {
    if (!tally.goes_by_this_clock) continue;
    if (tally.running_since) *tally.running_since += step;
    if (tally.known_until) *tally.known_until += step;
    save_soon(name);
  }
}

std::optional<std::string> Tallies::document_of(std::string_view key,
                                                const TimeConverter& /*converter*/) const {
  const auto found = tallies_.find(key.substr(tally_prefix.size()));
  if (found == tallies_.end()) return std::nullopt;
  const Tally& tally = found->second;
  const auto& doubted = tally.counter.doubted;
  return dump({{"trigger", tally.mark.trigger},
               {"mark", or_null(tally.mark.value)},
               {"known_until", stamp_of(tally.known_until)},
               {"started", tally.is_started},
               {"banked", tally.banked / 1us},
               {"running_since", stamp_of(tally.running_since)},
               {"counted", tally.counted},
               {"last", or_null(tally.counter.last)},
               {"usual_step", tally.counter.usual_step},
               {"doubted", doubted ? Json{doubted->from, doubted->counted} : Json()},
               {"serial", tally.serial},
               {"count", tally.count},
               {"heard_until", stamp_of(tally.heard_until)},
               {"last_shift_ended", stamp_of(tally.last_shift_ended)}});
}

bool Tallies::restore(std::string_view key, const std::string& document,
                      const TimeConverter& /*converter*/) {
  if (!key.starts_with(tally_prefix)) return false;
  const Json json = Json::parse(document);
  const Json& doubted = json.at("doubted");
  const Tally tally{
      .mark = {json.at("trigger"), unless_null<std::string>(json.at("mark"))},
      .known_until = time_in(json.at("known_until")),
      .is_started = json.at("started"),
      .banked = microseconds_in(json.at("banked")),
      .running_since = time_in(json.at("running_since")),
      .counted = json.at("counted"),
      .counter = {unless_null<double>(json.at("last")), json.at("usual_step"),
                  doubted.is_null() ? std::nullopt
                                    : std::optional(Counter::Jump{doubted.at(0), doubted.at(1)})},
      .serial = json.at("serial"),
      .count = json.at("count"),
      .heard_until = time_in(json.at("heard_until")),
      .last_shift_ended = time_in(json.at("last_shift_ended"))};
  tallies_.emplace(key.substr(tally_prefix.size()), tally);
  return true;
}

}  // namespace signgate::logic
