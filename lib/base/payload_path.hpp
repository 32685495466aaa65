#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/json.hpp"

namespace signgate {

/// The way to one value in a JSON payload: `kpi.oee`, `tags[2]`, `values[id=Line1.Rate].v`,
/// `["key.with.dots"]`.
class PayloadPath {
 public:
  struct Selection {
    const Json* value = nullptr;  // null if a list has no such item, which is no fault
    const Json* parent = nullptr;
    std::string_view key;  // the value's name in its parent
  };

  static Result<PayloadPath> parse(std::string_view text);

  bool empty() const { return steps_.empty(); }
  const std::string& text() const { return text_; }

  Result<Selection> select(const Json& payload) const;

 private:
  struct Step {
    std::string key;
    std::optional<std::string> equals;  // picks the list's item whose `key` has this value
  };

  std::string text_;
  std::vector<Step> steps_;
};

}  // namespace signgate
