#include "check/understood_rows.hpp"

namespace signgate::check {

namespace {

std::string code_cell_of(const config::AlarmRow& row) {
  if (!row.test) return row.code;
  config::Condition when = row.test->when;
  when.bit.reset();
  const std::string mask = row.test->mask ? fmt::format("mask {:#06x}", *row.test->mask) : "";
  if (mask.empty() && !row.bit && when.equals.size() == 1) return when.equals.front();
  return std::string(trim(mask + describe_test(when)));
}

std::string other_cells_of(const config::AlarmRow& row, const config::AlarmTable& table) {
  Words cells;
  if (row.on_delay) cells.push_back("on_delay " + format_duration(*row.on_delay));
  if (row.slot) cells.push_back(fmt::format("slot {}", *row.slot));
  for (std::size_t column = 0; column < row.cells.size(); ++column)
    cells.push_back(fmt::format("{} {}", table.columns[column], row.cells[column]));
  return join(cells);
}

}  // namespace

logic::AlarmFacts sample_of(const config::AlarmTable& table, const config::AlarmSource& source,
                            const config::AlarmRow& row) {
  Words levels;
  levels.reserve(source.captures.size());
  for (const config::Capture& capture : source.captures) levels.push_back("{" + capture.name + "}");
  return logic::facts_of(table, row, source.captures, levels);
}

std::vector<UnderstoodRow> understood_rows(const config::Plant& plant) {
  std::vector<UnderstoodRow> rows;
  for (const config::AlarmTable& table : plant.alarms) {
    const std::size_t first = rows.size();
    rows.resize(first + table.rows.size());
    for (const config::AlarmSource& source : table.sources) {
      for (const std::size_t index : source.rows()) {
        const config::AlarmRow& row = table.rows[index];
        rows[first + index] = {sample_of(table, source, row).id,
                               row.text,
                               std::string(name_of(row.priority)),
                               join(row.zones, " "),
                               source.source.text(),
                               row.bit ? std::to_string(*row.bit) : "",
                               code_cell_of(row),
                               other_cells_of(row, table)};
      }
    }
  }
  return rows;
}

}  // namespace signgate::check
