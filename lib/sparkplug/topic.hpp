#pragma once

#include <fmt/core.h>

#include "base/strings.hpp"

namespace signgate::sparkplug {

inline constexpr std::string_view topic_root = "spBv1.0/";

/// spBv1.0/group/kind/node, or the same with a device.
struct Topic {
  std::string group;
  std::string kind;  // NBIRTH, DDATA and so on
  std::string node;
  std::string device;

  static std::optional<Topic> parse(std::string_view topic) {
    if (!topic.starts_with(topic_root)) return std::nullopt;
    Words levels = split(topic.substr(topic_root.size()), '/');
    if (levels.size() < 3 || levels.size() != (levels[1].starts_with('D') ? 4 : 3) ||
        contains(levels, ""))
      return std::nullopt;
    levels.resize(4);
    return Topic{levels[0], levels[1], levels[2], levels[3]};
  }

  std::string text() const {
    return fmt::format("{}{}/{}/{}{}{}", topic_root, group, kind, node, device.empty() ? "" : "/",
                       device);
  }
};

}  // namespace signgate::sparkplug
