#pragma once

#include "config/condition.hpp"

namespace signgate::config {

/// One entry under `outputs`: a state that the gateway keeps on a topic or in a point.
struct Output {
  using Levels = std::map<std::string, std::string, std::less<>>;

  std::string name;
  Position at;
  std::string topic;  // as typed, with any names in braces
  Words levels;       // those names
  std::string point;  // in place of that: "device.point"
  std::optional<Condition> when;
  std::optional<std::size_t> variable;  // in place of that: its place among the plant's
  std::string active = "true";
  std::string inactive = "false";
  std::optional<std::string> unknown;  // none: it stays as it was

  Keys keys();
  /// Covers all its topics.
  std::string filter() const;
  /// `other` is a topic, or another output's.
  bool may_publish_to(std::string_view other) const;
  std::string topic_for(const Levels& values) const;
  std::string device_name() const { return point.substr(0, point.rfind('.')); }
  std::string point_name() const { return point.substr(point.rfind('.') + 1); }
};

/// With the scope of the top-level variables.
std::vector<Output> read_outputs(const Section& top, VariableScope& scope);

}  // namespace signgate::config
