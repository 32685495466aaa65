#pragma once

#include <fmt/core.h>

#include <map>
#include <set>
#include <string>

namespace signgate::test {

/// What has been published, and so what each sign should show. It shares no code with the gateway,
/// and knows nothing of gaps, reloads or restarts.
struct Truth {
  struct Orders {
    bool drill = false;
    std::string shown;
  };

  /// By the names of the messages that have a condition.
  std::map<std::string, bool> conditions() const {
    bool jam = false;
    for (const auto& [topic, payload] : topics)
      jam = jam || (topic.ends_with("/jam") && payload == "1");
    return {{"jam", jam},
            {"hot", topics.at("hot") == "ON"},
            {"big", std::stod(topics.at("count")) > limit}};
  }

  std::set<std::string> texts_on(const std::string& sign) {
    const auto active = conditions();
    std::set<std::string> texts;
    if (active.at("jam")) texts.insert("JAM");
    if (orders[sign].drill) texts.insert("DRILL");
    if (!orders[sign].shown.empty()) texts.insert(orders[sign].shown);
    if (!texts.empty()) return texts;
    if (active.at("hot")) texts.insert("HOT " + topics["count"]);
    if (active.at("big")) texts.insert("BIG");
    if (!texts.empty()) return texts;
    return {fmt::format("{} {:.1f}", topics["count"], oven / 10.0)};
  }

  std::map<std::string, std::string> topics;  // the last payload of each
  std::map<std::string, Orders> orders;       // by sign
  int oven = 0;
  int limit = 900;  // of the plant file
};

}  // namespace signgate::test
