#include "device/snapshot.hpp"

namespace signgate::device {
namespace {

/// What raises the message. After a restart it stays raised only if this is unchanged.
std::string origin_of(const config::Condition& when, const config::Device& device) {
  using enum config::Condition::Kind;
  if (when.kind == variable && !when.unnamed)
    return "variable " + device.variables[when.variable].name;
  return when.kind == manual ? "manual" : when.kind == source ? "source " + when.source.text() : "";
}

}  // namespace

Json snapshot_of(const Device& device) {
  const config::Device& config = device.config();
  Json snapshot{{"model", config.model},
                {"place", device.place()},
                {"raised", Json::object()},
                {"orders", device.driver().orders()},
                {"driver", device.driver().memory()}};
  for (std::size_t index = 0; index < config.messages.size(); ++index) {
    const config::Message& message = config.messages[index];
    if (device.playlist().is_raised(index))
      snapshot["raised"][message.name] = origin_of(message.when, config);
  }
  return snapshot;
}

void restore_commands(Device& device, const Json& snapshot) {
  const config::Device& config = device.config();
  const Json& raised = snapshot.at("raised");
  for (std::size_t index = 0; index < config.messages.size(); ++index) {
    const config::Message& message = config.messages[index];
    const auto stored = raised.find(message.name);
    if (stored != raised.end() && *stored == origin_of(message.when, config))
      device.playlist().set_raised(index, true);
  }
  if (snapshot.at("model") == config.model) device.driver().recall_orders(snapshot.at("orders"));
}

void restore_memory(Device& device, const Json& snapshot, TimePoint now) {
  if (snapshot.at("model") == device.config().model)
    device.driver().recall(snapshot.at("driver"), now);
}

Json record_of(const Notice& notice, const TimeConverter& converter) {
  Json record{{"markup", notice.markup},
              {"priority", config::name_of(notice.priority)},
              {"posted_at", converter.stamp(notice.posted_at)},
              {"until", converter.stamp(notice.runs_out)}};
  if (notice.from) record["from_date"] = unix_milliseconds(*notice.from);
  if (notice.until) record["until_date"] = unix_milliseconds(*notice.until);
  if (!notice.schedule.empty()) record["schedule"] = notice.schedule;
  return record;
}

Notice notice_in(const std::string& id, const Json& record, const TimeConverter& converter) {
  const auto date_at = [&](const char* key) -> std::optional<WallTime> {
    constexpr std::int64_t latest = 8'000'000'000'000;
    if (!record.contains(key)) return std::nullopt;
    return from_unix_milliseconds(std::clamp<std::int64_t>(record[key], 0, latest));
  };
  return {.id = id,
          .markup = record.at("markup"),
          .priority = config::priority_named(record.at("priority").get<std::string>()),
          .posted_at = converter.past_time_of(record.at("posted_at")),
          .runs_out = converter.time_of(record.at("until")),
          .from = date_at("from_date"),
          .until = date_at("until_date"),
          .schedule = record.value("schedule", "")};
}

}  // namespace signgate::device
