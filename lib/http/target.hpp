#pragma once

#include <map>

#include "base/strings.hpp"

namespace signgate::http {

/// A request's path and query, decoded.
struct Target {
  explicit Target(std::string_view target);

  std::string text(const std::string& name) const { return value_at(query, name); }
  /// 0 if it is missing or no number.
  std::uint64_t number(const std::string& name) const;

  Words path;
  std::map<std::string, std::string> query;
};

}  // namespace signgate::http
