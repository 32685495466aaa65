#pragma once

#include <map>
#include <optional>

#include "families/alpha_industrial/registers.hpp"

namespace signgate::alpha_industrial {

/// The part of the wanted state that this family's commands set.
struct CommandState {
  struct Download {
    std::string markup;
    config::Priority priority = config::Priority::low;

    bool operator==(const Download&) const = default;
  };

  std::optional<int> triggered;
  std::vector<int> added;
  std::map<int, Registers::Content> variables;
  std::map<int, Download> downloads;

  Json to_json() const;
  static CommandState from_json(const Json& json);
};

}  // namespace signgate::alpha_industrial
