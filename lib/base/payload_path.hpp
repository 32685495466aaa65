#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/json.hpp"

namespace signgate {

/// A payload whose lists are each gone through once, however many paths pick from them.
class IndexedJson {
 public:
  /// By the value of the key that picks them. Where a batch repeats one, the newest.
  using Items = std::unordered_map<std::string, const Json*>;

  explicit IndexedJson(const Json& root) : root_(root) {}

  const Json& root() const { return root_; }
  const Items& items_of(const Json& list, const std::string& key);

 private:
  const Json& root_;
  std::map<std::pair<const Json*, std::string>, Items> lists_;
};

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

  Result<Selection> select(IndexedJson& payload) const;

  /// The first step that picks from a list.
  struct Pick {
    std::string list;  // the same for paths that pick from one list by one key
    std::string item;
  };
  std::optional<Pick> pick() const;
  /// What that step picks from. Null if the payload has no such list.
  const IndexedJson::Items* items_in(IndexedJson& payload) const;

 private:
  struct Step {
    std::string key;
    std::optional<std::string> equals;  // picks the list's item whose `key` has this value
  };

  std::string text_;
  std::vector<Step> steps_;
};

}  // namespace signgate
