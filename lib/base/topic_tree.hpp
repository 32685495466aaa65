#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace signgate {

/// A value for each MQTT filter, found by topic at a cost that does not grow with their number.
template <class T>
class TopicTree {
 public:
  T& operator[](std::string_view filter) {
    Node& node = node_at(filter);
    return node.value ? *node.value : node.value.emplace();
  }

  void erase(std::string_view filter) { node_at(filter).value.reset(); }

  /// Visits each filter that matches `topic`. If `topic` is a filter too: each that overlaps it.
  template <class Visit>
  void for_each_match(std::string_view topic, Visit visit) const {
    walk(root_, topic, visit);
  }

  bool has_match(std::string_view topic) const {
    bool found = false;
    for_each_match(topic, [&](const T&) { found = true; });
    return found;
  }

 private:
  using Rest = std::optional<std::string_view>;  // nothing: all levels are used up

  struct Node {
    std::optional<T> value;
    std::map<std::string, std::unique_ptr<Node>, std::less<>> children;
  };

  static std::string_view take_level(Rest& rest) {
    const std::size_t end = rest->find('/');
    const std::string_view level = rest->substr(0, end);
    rest = end == std::string_view::npos ? Rest() : rest->substr(end + 1);
    return level;
  }

  static const Node* child_of(const Node& node, std::string_view level) {
    const auto found = node.children.find(level);
    return found == node.children.end() ? nullptr : found->second.get();
  }

  Node& node_at(Rest rest) {
    Node* node = &root_;
    while (rest) {
      auto& child = node->children[std::string(take_level(rest))];
      if (!child) child = std::make_unique<Node>();
      node = child.get();
    }
    return *node;
  }

  template <class Visit>
  void walk(const Node& node, Rest rest, Visit& visit) const {
    // No wildcard matches a first level such as $SYS.
    const auto is_reserved = [&](std::string_view level) {
      return &node == &root_ && level.starts_with('$');
    };
    if (node.value && (!rest || rest == "#")) visit(*node.value);
    const Node* all = child_of(node, "#");
    if (all != nullptr && all->value && !is_reserved(rest.value_or(""))) visit(*all->value);
    if (!rest) return;
    const std::string_view level = take_level(rest);
    if (level == "+" || level == "#") {
      for (const auto& [name, child] : node.children) {
        if (name != "#" && !is_reserved(name)) walk(*child, level == "#" ? level : rest, visit);
      }
      return;
    }
    if (const Node* same = child_of(node, level)) walk(*same, rest, visit);
    if (const Node* any = is_reserved(level) ? nullptr : child_of(node, "+"))
      walk(*any, rest, visit);
  }

  Node root_;
};

}  // namespace signgate
