#pragma once

#include <map>
#include <optional>

#include "families/alpha_industrial/cells.hpp"

namespace signgate::alpha_industrial {

/// The part of the wanted state that this family's commands set.
struct Orders {
  struct Download {
    std::string markup;
    config::Priority priority = config::Priority::low;

    bool operator==(const Download&) const = default;
  };

  std::optional<int> triggered;
  std::vector<int> added;
  std::map<int, Cells::Content> variables;
  std::map<int, Download> downloads;

  Json to_json() const;
  static Orders from_json(const Json& json);
};

}  // namespace signgate::alpha_industrial
