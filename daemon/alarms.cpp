#include <iostream>

#include "check/understood_rows.hpp"
#include "terminal.hpp"
#include "text/unicode.hpp"

namespace signgate::cli {
namespace {

void print_csv(std::vector<Words>& lines) {
  for (Words& cells : lines) {
    for (std::string& cell : cells) cell = csv_cell(cell);
    std::cout << join(cells, ",") << "\r\n";
  }
}

void print_columns(std::vector<Words>& lines) {
  // One long text must not push all the others apart.
  constexpr std::size_t widest = 60;
  std::vector<std::size_t> widths(lines.front().size());
  for (Words& cells : lines) {
    for (std::size_t column = 0; column < cells.size(); ++column) {
      std::ranges::replace(cells[column], '\n', ' ');
      cells[column] = without_controls(cells[column]);
      widths[column] = std::clamp(text::decode(cells[column]).size(), widths[column], widest);
    }
  }
  for (Words& cells : lines) {
    for (std::size_t column = 0; column < cells.size(); ++column)
      cells[column] = fmt::format("{:<{}}", cells[column], widths[column]);
    std::cout << trim(join(cells, "  ")) << '\n';
  }
}

}  // namespace

Exit alarms(const AlarmsOptions& options) {
  const auto plant = load_or_explain(options.config, Purpose::check);
  if (!plant) return Exit::bad_usage;
  std::vector<Words> lines{{"id", "text", "priority", "zone", "source", "bit", "code"}};
  for (const check::UnderstoodRow& row : check::understood_rows(*plant))
    lines.push_back({row.id, row.text, row.priority, row.zone, row.source, row.bit, row.code});
  options.csv ? print_csv(lines) : print_columns(lines);
  return std::cout.flush() || errno == EPIPE ? Exit::done : complain("cannot write the output");
}

}  // namespace signgate::cli
