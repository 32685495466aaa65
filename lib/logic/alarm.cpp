#include "logic/alarm.hpp"

#include "config/spreadsheet.hpp"
#include "text/unicode.hpp"

namespace signgate::logic {
namespace {

/// Two long levels that start alike must still give two ids, and the same ones on every gateway.
std::string bounded(const std::string& level) {
  constexpr std::size_t longest = 48;
  std::string kept = text::clipped(level, longest);
  if (kept == level) return kept;
  std::uint32_t digest = 0;
  for (const unsigned char letter : level) digest = digest * 31 + letter;
  return fmt::format("{}{:08x}", kept, digest);
}

std::string with_levels(std::string_view typed, const std::vector<config::Capture>& captures,
                        const Words& levels) {
  std::string filled;
  while (!typed.empty()) {
    const std::size_t end = typed.starts_with('{') ? typed.find('}') : std::string_view::npos;
    const auto capture = end == std::string_view::npos || end == 1
                             ? std::nullopt
                             : index_named(captures, config::column_name(typed.substr(1, end - 1)));
    filled += capture ? std::string_view(levels[*capture]) : typed.substr(0, 1);
    typed.remove_prefix(capture ? end + 1 : 1);
  }
  return filled;
}

}  // namespace

Words levels_in(const std::string& topic, const std::vector<config::Capture>& captures) {
  const Words all = split(topic, '/');
  Words levels;
  for (const config::Capture& capture : captures) {
    const auto first =
        all.begin() + std::min(std::ssize(all), static_cast<std::ptrdiff_t>(capture.level));
    levels.push_back(bounded(
        join({first, capture.takes_rest || first == all.end() ? all.end() : first + 1}, "/")));
  }
  return levels;
}

AlarmFacts facts_of(const config::AlarmTable& table, const config::AlarmRow& row,
                    const std::vector<config::Capture>& captures, const Words& levels) {
  AlarmFacts facts{.table = table.name,
                   .group = levels.empty() ? table.name : table.name + "/" + join(levels, "/"),
                   .text = with_levels(row.text, captures, levels),
                   .priority = row.priority,
                   .slot = row.slot,
                   .fields = {{"name", row.name}}};
  facts.id = facts.group + "/" + row.name;
  for (const std::string& zone : row.zones)
    facts.zones.push_back(config::column_name(with_levels(zone, captures, levels)));
  if (row.bit) facts.fields["bit"] = std::to_string(*row.bit);
  if (!row.code.empty()) facts.fields["code"] = row.code;
  // A text that names its machine needs no further word of it.
  if (!levels.empty() && facts.text == row.text) facts.fields["levels"] = join(levels, " ") + ": ";
  for (std::size_t column = 0; column < row.cells.size(); ++column)
    facts.fields[table.columns[column]] = row.cells[column];
  for (std::size_t index = 0; index < captures.size(); ++index) {
    if (!captures[index].name.empty()) facts.fields[captures[index].name] = levels[index];
  }
  return facts;
}

}  // namespace signgate::logic
