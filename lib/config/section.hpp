#pragma once

#include "base/json.hpp"
#include "config/key.hpp"

namespace signgate::config {

/// A mapping checked against its declared keys. What is wrong has been reported and reads as
/// absent, so the caller goes on and finds the other errors too.
class Section {
 public:
  /// A null or empty node is an empty mapping. `what` names it in errors: "bus 'line1'".
  Section(NodePtr node, const Keys& keys, const std::string& what, Diagnostics& diagnostics);

  /// Stores its values in further members, whose keys are among its own.
  void fill(const Keys& keys) const;

  /// Whether the key was written, rightly or not.
  bool has(std::string_view key) const { return node(key) != nullptr; }

  std::ptrdiff_t count_given(const Words& keys) const {
    return std::ranges::count_if(keys, [&](const std::string& key) { return has(key); });
  }

  /// Whether it was written rightly.
  bool is_valid(const std::string& key) const { return values_.contains(key); }

  /// For a key that its reader parses. Nothing unless it is valid.
  std::optional<std::string> text(const std::string& key) const;

  const Json& values() const { return values_; }
  const std::vector<Node::Entry>& entries() const { return node_->entries; }
  NodePtr node(std::string_view key) const { return node_ ? node_->find(key) : nullptr; }

  /// Where the key's value stands, or else the section.
  Position at(std::string_view key = "") const;

  /// The entries of a mapping whose keys are names that the user chose.
  std::vector<Node::Entry> named(std::string_view key) const;

  /// The items of a list. A lone value counts as a list of one.
  std::vector<NodePtr> list(std::string_view key) const;

  Diagnostics& diagnostics() const { return diagnostics_; }
  // These report at the key's value, or with "" at the section.
  template <class... Args>
  void error(std::string_view key, fmt::format_string<Args...> format, Args&&... args) const {
    diagnostics_.error(at(key), format, std::forward<Args>(args)...);
  }
  template <class... Args>
  void warn(std::string_view key, fmt::format_string<Args...> format, Args&&... args) const {
    diagnostics_.warn(at(key), format, std::forward<Args>(args)...);
  }

 private:
  void read(const Param& key, const Node& value);
  std::optional<Json> read_scalar(const Param& key, const Node& value);

  NodePtr node_;
  Json values_ = Json::object();
  Diagnostics& diagnostics_;
};

/// Names become levels of topics and stand in markup, which limits their characters.
bool is_valid_name(std::string_view name);

}  // namespace signgate::config
