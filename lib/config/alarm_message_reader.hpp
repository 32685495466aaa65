#pragma once

#include "config/alarm_table.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

/// Reads the messages that have `each`, against the plant's tables.
class AlarmMessageReader {
 public:
  AlarmMessageReader(const std::vector<AlarmTable>& tables, Diagnostics& diagnostics);

  void add_to(Device& device, const Node::Entry& entry, VariableScope& variables) const;

 private:
  /// Of one table, or of all that a message names.
  struct TableSummary {
    Words fields;
    std::set<std::string> zones;
    std::set<int> slots;
    bool is_known = true;  // false if a table could not be read
  };

  TableSummary summary_for(const Words& tables, const Position& at) const;
  text::Markup read_text(const std::string& source, const Position& at, const TableSummary& offer,
                         VariableScope& variables, AlarmMessage& message) const;
  void check_zones(const AlarmMessage& message, const TableSummary& offer,
                   const Position& at) const;

  const std::vector<AlarmTable>& tables_;
  std::vector<TableSummary> offers_;
  Diagnostics& diagnostics_;
};

}  // namespace signgate::config
