#include "device/snapshot.hpp"

namespace signgate::device {
namespace {

/// A raised message stays so only while it would still come on in the same way.
std::string origin_of(const config::Condition& when, const config::Device& device) {
  using enum config::Condition::Kind;
  if (when.kind == variable) return "variable " + device.variables[when.variable].name;
  return when.kind == manual ? "manual" : when.kind == source ? "source " + when.source.text() : "";
}

}  // namespace

Json snapshot_of(const Device& device, const Calendar& calendar) {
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
  for (const Notice& notice : device.playlist().notices()) {
    snapshot["notices"][notice.id] = {{"markup", notice.markup},
                                      {"priority", config::name_of(notice.priority)},
                                      {"until", calendar.stamp(notice.until)}};
  }
  return snapshot;
}

Result<> restore(Device& device, const Json& snapshot, const Calendar& calendar, TimePoint now) {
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
      const Json& notice = item.value();
      const auto posted =
          device.playlist().post({item.key(), notice.at("markup"),
                                  config::priority_named(notice.at("priority").get<std::string>()),
                                  calendar.time_of(notice.at("until"))});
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
