#pragma once

#include <optional>
#include <string>

#include "base/json.hpp"
#include "config/key.hpp"
#include "config/node.hpp"

namespace signgate::config {

/// A mapping checked against its declared keys. What is wrong has been reported and reads as
/// absent, so the caller goes on and finds the other errors too.
class Section {
 public:
  /// A null or empty node is an empty mapping. `what` names it in errors: "bus 'line1'".
  Section(NodePtr node, const Keys& keys, const std::string& what, Diagnostics& diagnostics);
  Section(NodePtr node, const Params& keys, const std::string& what, Diagnostics& diagnostics)
      : Section(std::move(node), Keys(keys.begin(), keys.end()), what, diagnostics) {}

  /// Whether the key was written, rightly or not.
  bool has(std::string_view key) const { return node(key) != nullptr; }

  std::ptrdiff_t count_given(std::initializer_list<std::string_view> keys) const {
    return std::count_if(keys.begin(), keys.end(), [&](auto key) { return has(key); });
  }

  template <class T>
  std::optional<T> get(const char* key) const {
    const auto found = values_.find(key);
    return found == values_.end() ? std::nullopt : std::optional(found->get<T>());
  }

  std::string text(const char* key, const std::string& fallback = "") const {
    return values_.value(key, fallback);
  }

  /// Nothing if it says "off".
  std::optional<Duration> duration(const char* key,
                                   std::optional<Duration> fallback = std::nullopt) const {
    return duration_in(values_, key, fallback);
  }

  const Json& values() const { return values_; }
  NodePtr node(std::string_view key) const { return node_ ? node_->find(key) : nullptr; }

  /// Where the key's value stands, or else the section.
  Position at(std::string_view key = "") const;

  /// The entries of a mapping whose keys are names that the user chose.
  std::vector<Node::Entry> named(std::string_view key) const;

  /// The items of a list. A lone value counts as a list of one.
  std::vector<NodePtr> list(std::string_view key) const;

  Diagnostics& diagnostics() const { return diagnostics_; }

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
