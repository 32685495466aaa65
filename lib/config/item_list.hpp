#pragma once

#include "config/alarm_table.hpp"
#include "config/expression.hpp"

namespace signgate::config {

/// `each` with a source: the items of a list in its payload, or one item for each of its topics.
struct ItemList {
  static constexpr std::size_t most_items = 1000;
  static constexpr std::size_t most_fields = 32;

  /// One thing that the message needs of each item.
  struct Field {
    std::string name;
    Variable variable;  // how it is written
    PayloadPath path;
    std::optional<std::size_t> capture;  // in place of that: a level of the topic
  };

  /// Of `where`: a field, or else a variable of the sign.
  struct Operand {
    std::optional<std::size_t> field;
    std::size_t variable = 0;
  };

  Source source;
  std::vector<Capture> captures;
  std::optional<Duration> stale_after;
  std::vector<Field> fields;
  std::optional<Expression> where;
  std::vector<Operand> operands;
  std::optional<Condition> test;  // in place of `where`, of one field
  std::size_t tested_field = 0;
  std::optional<std::size_t> sort_field;
  bool sorts_downwards = false;

  /// Those under `each`.
  Keys keys();
  /// Those beside it.
  static Keys message_keys();
  /// Its place. One that is not declared is text.
  std::size_t add_field(const std::string& name, const Position& at, Diagnostics& diagnostics);
  /// Once it has all its fields: tells the source what to keep of a payload.
  void finish();
};

/// From a message whose `each` is a mapping.
ItemList read_item_list(const Section& message, VariableScope& scope);

}  // namespace signgate::config
