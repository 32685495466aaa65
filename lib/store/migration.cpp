#include "store/migration.hpp"

#include "base/json.hpp"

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

}  // namespace

Storage::Changes migration_from(int format, const Storage::Documents& documents) {
  constexpr std::string_view device_prefix = "device/";
  Storage::Changes changes;
  for (const auto& [key, document] : documents) {
    if (format != 1 || !key.starts_with(device_prefix)) continue;
    try {
      changes.merge(device_to_format_2(key.substr(device_prefix.size()), Json::parse(document)));
    } catch (const Json::exception&) {
      continue;
    }
  }
  return changes;
}

}  // namespace signgate::store
