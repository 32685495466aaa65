// Any file as an alarm table: it is refused with errors, or each of its rows has a name of its own.
#include "config/alarm_table.hpp"
#include "config/section.hpp"
#include "config/spreadsheet.hpp"
#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  using config::Node;
  static const auto topic =
      std::make_shared<const Node>(Node{.kind = Node::Kind::scalar, .scalar = "a/{machine}"});
  static const auto mapping = std::make_shared<const Node>(
      Node{.kind = Node::Kind::mapping, .entries = {{"topic", {}, topic}}});
  static const auto keys = config::keys_of<config::AlarmTable>();
  static const Words columns = config::alarm_columns();
  config::Diagnostics diagnostics;
  const config::Section entry(mapping, keys, "the table", diagnostics);
  const Bytes header = size % 2 == 0 ? "" : "text,bit,code,name,topic,path,zone\n";
  config::AlarmTable table;
  read_alarm_rows(read_spreadsheet(header + Bytes(test::FuzzInput(data, size).bytes()),
                                   "faults.csv", "", columns, diagnostics),
                  entry, table);
  const Words names = names_in(table.rows);
  if (diagnostics.ok() && std::set(names.begin(), names.end()).size() != names.size()) std::abort();
  return 0;
}
