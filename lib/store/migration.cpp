#include "base/json.hpp"
#include "store/storage.hpp"

namespace signgate::store {
namespace {

/// Format 1 kept each value with its device, and did not say whether it came from the variable's
/// source or from `set/`. It becomes the signal of that input, which any news outranks.
Storage::Changes device_to_format_2(const std::string& device, Json document) {
  Storage::Changes changes;
  for (const auto& item : document.at("values").items()) {
    const Json& value = item.value();
    const Json id{"input", device,
                  fmt::format("{}/{} {}", device, item.key(), value.at("from").get<std::string>())};
    changes["signal/" + dump(id)] =
        dump({{"durable", false},
              {"verified", false},
              {"text", {{"value", value.at("value")}, {"at", value.at("at")}, {"serial", 1}}}});
  }
  changes["device/" + device] = dump(
      {{"model", document.at("model")},
       {"driver", document.at("driver")},
       {"raised", document.at("active")},
       {"notices", document.contains("show") ? Json{{"show", document["show"]}} : Json::object()}});
  return changes;
}

/// Notices get rows of their own, and what commands have set is parted from the driver's memory.
Storage::Changes device_to_format_3(const std::string& device, Json document, const Json& written) {
  Storage::Changes changes;
  for (const auto& notice : document.at("notices").items()) {
    notice.value()["posted_at"] = written;
    changes[fmt::format("notice/{}/{}", device, notice.key())] = dump(notice.value());
  }
  document.erase("notices");
  Json& driver = document.at("driver");
  const Json orders = driver.value("orders", driver.value("painter", Json()));
  driver.erase("orders");
  driver.erase("painter");
  document["orders"] = orders;
  changes["device/" + device] = dump(document);
  return changes;
}

Json alarm_to_format_3(Json alarm, const Json& written) {
  const bool is_acknowledged = alarm.at("acknowledged");
  alarm["state"] = is_acknowledged ? "acknowledged" : "unacknowledged";
  alarm["occurrence"] = fmt::format("{}-{}", dump(written), dump(alarm.at("number")));
  alarm["escalation_level"] = alarm.at("escalated") ? 1 : 0;
  if (!is_acknowledged) alarm["acknowledged_at"] = nullptr;
  // A start that nobody saw was stored as more than a year before.
  constexpr std::int64_t year = 365 * 24 * 3'600'000LL;
  if (alarm.at("began_after") <= alarm.at("since").get<std::int64_t>() - year)
    alarm["began_after"] = nullptr;
  alarm.erase("acknowledged");
  alarm.erase("escalated");
  return alarm;
}

Json tally_to_format_3(Json tally) {
  if (const Json doubted = tally.at("doubted"); !doubted.is_null())
    tally["departures"].push_back({doubted.at(0), tally.at("usual_step"), doubted.at(1), 1});
  tally.erase("doubted");
  return tally;
}

Storage::Changes row_to_format_3(const std::string& key, const std::string& document,
                                 const Json& written) {
  const std::string kind = key.substr(0, key.find('/'));
  const auto row = [&] { return Json::parse(document); };
  if (kind == "device") return device_to_format_3(key.substr(kind.size() + 1), row(), written);
  if (kind == "alarm") return {{key, dump(alarm_to_format_3(row(), written))}};
  if (kind == "tally") return {{key, dump(tally_to_format_3(row()))}};
  if (kind == "shelf")
    return {{key, dump({{"until", row()},
                        {"decided_at", written},
                        {"revision", 1},
                        {"in_force", true},
                        {"forget_at", row()}})}};
  if (key == "written")
    return {{key, std::nullopt}, {"clock", dump({{"written", row()}, {"certain", row()}})}};
  return {};
}

Storage::Changes step_from(int format, const Storage::Documents& documents) {
  constexpr std::string_view device_prefix = "device/";
  Json written =
      documents.contains("written") ? Json::parse(documents.at("written"), nullptr, false) : Json();
  if (!written.is_number()) written = 0;
  Storage::Changes changes;
  for (const auto& [key, document] : documents) {
    try {
      if (format == 2) {
        changes.merge(row_to_format_3(key, document, written));
      } else if (key.starts_with(device_prefix)) {
        changes.merge(device_to_format_2(key.substr(device_prefix.size()), Json::parse(document)));
      }
    } catch (const Json::exception&) {
      continue;
    }
  }
  return changes;
}

}  // namespace

Storage::Changes migrate(int from, int to, Storage::Documents& documents) {
  Storage::Changes all;
  for (int format = from; format < to; ++format) {
    const Storage::Changes changes = step_from(format, documents);
    apply_changes(changes, documents);
    for (const auto& [key, document] : changes) all[key] = document;
  }
  return all;
}

}  // namespace signgate::store
