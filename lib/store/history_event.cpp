#include "store/history_event.hpp"

#include "base/json.hpp"
#include "base/scalar.hpp"

namespace signgate::store {
namespace {

constexpr std::string_view blanks = "\t\r\n";

/// Puts an apostrophe before =, +, - or @ wherever a spreadsheet could start a cell: at the start,
/// and after a semicolon, tab or line break, at which some split even inside quotes.
std::string cell_of(std::string_view text) {
  constexpr std::string_view starts_formula = "=+-@";
  std::string cell;
  bool may_start = true;
  for (const char letter : without_controls(text, blanks)) {
    if (may_start && contains(starts_formula, letter)) cell += '\'';
    may_start = contains(std::string_view(";\t\r\n"), letter) ||
                (may_start && (letter == ' ' || letter == '"'));
    cell.append(letter == '"' ? 2 : 1, letter);
  }
  // One that starts with a blank is text only if that comes first.
  if (const std::size_t mark = cell.find_first_not_of(" \t\r\n\"");
      mark != 0 && mark != std::string::npos && cell[mark] == '\'')
    cell.insert(0, "'");
  return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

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
  if (event.seconds) json["seconds"] = *event.seconds;
  return json;
}

std::string csv_line_of(const Event& event) {
  return fmt::format("{},{},{},{},{},{},{},{}\r\n", format_local_time(event.at), event.event,
                     cell_of(event.name), cell_of(event.device), cell_of(event.text),
                     event.priority, cell_of(event.detail),
                     event.seconds ? format_number(*event.seconds, 0) : "");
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
              event.seconds ? fmt::format("after {} s", format_number(*event.seconds, 0)) : ""};
  std::erase(parts, "");
  return std::string(trim(printable(join(parts, "  "))));
}

}  // namespace signgate::store
