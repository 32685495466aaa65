#pragma once

#include <fmt/core.h>

#include <map>
#include <set>
#include <string>
#include <vector>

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

  struct Fault {
    std::string id;
    std::string text;
    bool is_high;
  };

  std::vector<Fault> faults() const {
    const std::map<int, std::string> rows{{0, "Guard"}, {1, "Oil"}, {9, "Stop"}};
    std::vector<Fault> active;
    for (const std::string machine : {"a", "b"}) {
      for (const auto& [bit, text] : rows) {
        if ((std::stoi(topics.at("f/" + machine + "/word")) >> bit & 1) == 0) continue;
        active.push_back({fmt::format("faults/{}/{}", machine, bit),
                          all_are_acknowledged ? fmt::format("Seen {}{}", machine, bit)
                                               : fmt::format("{} {}", text, machine),
                          bit != 1});
      }
    }
    return active;
  }

  std::set<std::string> texts_on(const std::string& sign) {
    const auto active = conditions();
    std::set<std::string> texts;
    if (active.at("jam")) texts.insert("JAM");
    for (const Fault& fault : faults()) {
      if (fault.is_high) texts.insert(fault.text);
    }
    if (orders[sign].drill) texts.insert("DRILL");
    if (!orders[sign].shown.empty()) texts.insert(orders[sign].shown);
    if (!texts.empty()) return texts;
    if (active.at("hot")) texts.insert("HOT " + topics["count"]);
    for (const Fault& fault : faults()) texts.insert(fault.text);
    if (active.at("big")) texts.insert("BIG");
    if (!texts.empty()) return texts;
    return {fmt::format("{} {:.1f}", topics["count"], oven / 10.0)};
  }

  std::map<std::string, std::string> topics;  // the last payload of each
  std::map<std::string, Orders> orders;       // by sign
  bool all_are_acknowledged = false;
  int oven = 0;
  int limit = 900;  // of the plant file
};

}  // namespace signgate::test
