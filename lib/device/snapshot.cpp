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

Json record_of(const Notice& notice, const TimeConverter& converter) {
  Json record{{"markup", notice.markup},
              {"priority", config::name_of(notice.priority)},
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
          .runs_out = converter.time_of(record.at("until")),
          .from = date_at("from_date"),
          .until = date_at("until_date"),
          .schedule = record.value("schedule", "")};
}

}  // namespace

Json snapshot_of(const Device& device, const TimeConverter& converter) {
  const config::Device& config = device.config();
  Json snapshot{{"model", config.model},
                {"raised", Json::object()},
                {"notices", Json::object()},
                {"driver", device.driver().memory()}};
  for (std::size_t index = 0; index < config.messages.size(); ++index) {
    const config::Message& message = config.messages[index];
    if (device.playlist().is_raised(index))
      snapshot["raised"][message.name] = origin_of(message.when, config);
  }
  for (const auto& [id, entry] : device.playlist().notices().entries())
    snapshot["notices"][id] = record_of(entry.notice, converter);
  return snapshot;
}

Result<> restore(Device& device, const Json& snapshot, const TimeConverter& converter,
                 TimePoint now) {
  const config::Device& config = device.config();
  try {
    const Json& raised = snapshot.at("raised");
    for (std::size_t index = 0; index < config.messages.size(); ++index) {
      const config::Message& message = config.messages[index];
      const auto stored = raised.find(message.name);
      if (stored != raised.end() && *stored == origin_of(message.when, config))
        device.playlist().set_raised(index, true);
    }
    for (const auto& item : snapshot.at("notices").items()) {
      const auto posted = device.playlist().post(notice_in(item.key(), item.value(), converter));
      if (!posted)
        device.report(
            {posted.error().code, "the stored text is dropped: " + posted.error().message});
    }
    if (snapshot.at("model") == config.model) device.driver().recall(snapshot.at("driver"), now);
  } catch (const Json::exception& error) {
    return fail(ErrorCode::io_error, "its stored state is damaged: {}", escaped(error.what()));
  }
  return {};
}

}  // namespace signgate::device
