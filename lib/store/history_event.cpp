#include "store/history_event.hpp"

#include "base/json.hpp"
#include "base/scalar.hpp"

namespace signgate::store {
namespace {

/// A sign's delay is worth its tenths; a person's is not.
std::string seconds_of(const Event& event) {
  return format_number(event.seconds.value(), event.event == "shown" ? 1 : 0);
}

constexpr std::string_view blanks = "\t\r\n";

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](char letter) { return contains(blanks, letter); }, ' ');
  return without_controls(text);
}

}  // namespace

Json to_json(const Event& event) {
  Json json{{"at", unix_milliseconds(event.at)}, {"event", event.event}};
  const auto add = [&](const char* key, const std::string& text) {
    if (!text.empty()) json[key] = text;
  };
  add("name", event.name);
  add("device", event.device);
  add("text", event.text);
  add("priority", event.priority);
  add("detail", event.detail);
  add("by", event.by);
  add("zone", event.zone);
  if (event.seconds) json["seconds"] = *event.seconds;
  return json;
}

std::string csv_line_of(const Event& event) {
  return fmt::format("{},{},{},{},{},{},{},{},{},{},{}\r\n", format_local_time(event.at),
                     event.event, csv_cell(event.name), csv_cell(event.device),
                     csv_cell(event.text), event.priority, csv_cell(event.detail),
                     event.seconds ? seconds_of(event) : "", csv_cell(event.by),
                     csv_cell(event.zone), format_utc_offset(event.at));
}

std::string json_line_of(const Event& event) {
  return to_json(event).dump(-1, ' ', true, Json::error_handler_t::replace);
}

std::string line_of(const Event& event) {
  Words parts{format_local_time(event.at),
              fmt::format("{:<12}", event.event),
              event.device,
              event.name,
              event.text.empty() ? "" : '"' + event.text + '"',
              event.detail,
              event.by.empty() ? "" : "from " + event.by,
              event.seconds ? fmt::format("after {} s", seconds_of(event)) : ""};
  std::erase(parts, "");
  return std::string(trim(printable(join(parts, "  "))));
}

}  // namespace signgate::store
