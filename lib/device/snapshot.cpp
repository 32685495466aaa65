#include "device/snapshot.hpp"

namespace signgate::device {
namespace {

/// Converts between the timers' clock and the calendar, as they stand now.
class Calendar {
 public:
  Calendar(const Device& device, TimePoint now)
      : wall_(device.driver().context().wall_clock()), now_(now) {}

  Json stamp(TimePoint time) const {
    return time == never ? Json() : Json(unix_milliseconds(wall_ + (time - now_)));
  }
  TimePoint time_of(const Json& stamp) const {
    if (stamp.is_null()) return never;
    constexpr std::int64_t latest = 7'000'000'000'000;
    return now_ + (from_unix_milliseconds(std::clamp<std::int64_t>(stamp, 0, latest)) - wall_);
  }

 private:
  WallTime wall_;
  TimePoint now_;
};

/// What is stored counts only while it would still come from the same place.
std::string origin_of(const config::Condition& when, const config::Device& device) {
  using enum config::Condition::Kind;
  if (when.kind == variable) return "variable " + device.variables[when.variable].name;
  return when.kind == manual ? "manual" : when.kind == source ? "source " + when.source.text() : "";
}

void restore_values(Device& device, const Json& values, const Calendar& calendar, TimePoint now) {
  for (std::size_t index = 0; index < device.config().variables.size(); ++index) {
    const config::Variable& variable = device.config().variables[index];
    const auto stored = values.find(variable.name);
    if (stored == values.end() || stored->at("from") != variable.source.text()) continue;
    // A time in the future means that the clock was set, so the age is not known.
    const TimePoint at = calendar.time_of(stored->at("at"));
    (void)device.wanted().set_variable(index, {stored->at("value")},
                                       at > now + 1s ? long_ago : std::min(at, now));
  }
}

}  // namespace

Json snapshot_of(const Device& device, TimePoint now) {
  const Calendar calendar(device, now);
  const Wanted& wanted = device.wanted();
  Json snapshot{{"model", device.config().model},
                {"values", Json::object()},
                {"active", Json::object()},
                {"driver", device.driver().memory()}};
  for (const Variable& variable : wanted.variables()) {
    if (!variable.good() && variable.quality() != Variable::Quality::stale) continue;
    snapshot["values"][variable.config().name] = {{"value", variable.raw()},
                                                  {"at", calendar.stamp(variable.updated())},
                                                  {"from", variable.config().source.text()}};
  }
  for (std::size_t index = 0; index < wanted.show_index(); ++index) {
    const Message& message = wanted.messages()[index];
    const std::string origin = origin_of(message.when, device.config());
    if (message.active && !origin.empty() && !message.when.missing)
      snapshot["active"][message.name] = origin;
  }
  if (const Message& show = wanted.messages().back(); show.active) {
    snapshot["show"] = {{"markup", wanted.show_source()},
                        {"priority", config::name_of(show.priority)},
                        {"until", calendar.stamp(wanted.show_until())}};
  }
  return snapshot;
}

Result<> restore(Device& device, const Json& snapshot, TimePoint now) {
  const Calendar calendar(device, now);
  Wanted& wanted = device.wanted();
  try {
    for (std::size_t index = 0; index < wanted.show_index(); ++index) {
      const Message& message = wanted.messages()[index];
      const auto stored = snapshot.at("active").find(message.name);
      if (stored != snapshot["active"].end() && *stored == origin_of(message.when, device.config()))
        wanted.set_active(index, true);
    }
    restore_values(device, snapshot.at("values"), calendar, now);
    if (const auto show = snapshot.find("show"); show != snapshot.end()) {
      const auto shown = wanted.show(
          show->at("markup"), config::priority_named(show->at("priority").get<std::string>()),
          calendar.time_of(show->at("until")));
      if (!shown)
        device.report({shown.error().code, "the stored text is dropped: " + shown.error().message});
    }
    wanted.advance(now);
    if (snapshot.at("model") == device.config().model)
      device.driver().recall(snapshot.at("driver"), now);
  } catch (const Json::exception& error) {
    return fail(ErrorCode::io_error, "its stored state is damaged: {}", escaped(error.what()));
  }
  return {};
}

}  // namespace signgate::device
