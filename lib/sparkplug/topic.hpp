#pragma once

#include <optional>
#include <string>

namespace signgate::sparkplug {

inline constexpr std::string_view topic_root = "spBv1.0/";

/// spBv1.0/group/kind/node, or the same with a device.
struct Topic {
  std::string group;
  std::string kind;  // NBIRTH, DDATA and so on
  std::string node;
  std::string device;

  static std::optional<Topic> parse(std::string_view topic);
  std::string text() const;
};

}  // namespace signgate::sparkplug
