#pragma once

#include <simdjson.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>
#include <map>
#include <memory>

#include "base/json.hpp"
#include "base/payload_path.hpp"
#include "base/strings.hpp"
#include "base/time.hpp"

namespace signgate::payload {

/// What a payload says of one of its values.
struct Quality {
  std::string_view name;  // its key, or the path to it
  Json value;

  /// Whether the name is OPC UA's, whose codes are not like anybody else's.
  static bool is_status_code(std::string_view name);

  /// `good` is the plant file's list, if it has one.
  bool is_good(const Words& good) const;
  /// It is bad in so many words, and not only by a number that may be meant otherwise.
  bool is_plainly_bad() const;
};

/// A JSON payload in which paths find their values. It costs what it holds: each list and each
/// large object is gone through once, however many paths lead into it.
class PayloadDocument {
  struct Node;

 public:
  struct Selection {
    Json value;
    // Those beside a key such as `v` or `value`. Elsewhere they are as likely to be data.
    std::optional<Quality> quality;
    std::optional<WallTime> stamp;
    bool is_past_end = false;  // of its list, so it has no value
  };

  /// Takes what repaired_json() does, too.
  /// `near` tells which is meant of a local time that comes twice.
  static Result<std::unique_ptr<PayloadDocument>> parse(std::string_view text, WallTime near);

  /// Nothing if the payload is about other items, which is no fault. The error is bad_argument if
  /// a key is missing. A path goes on into a string that holds JSON.
  Result<std::optional<Selection>> select(const PayloadPath& path) { return select(root_, path); }
  Result<WallTime> time_at(const PayloadPath& path) { return time_at(root_, path); }
  /// That of the whole payload, in the usual places.
  std::optional<WallTime> own_stamp();

  /// An item of a list, for as long as it is visited.
  class Item {
   public:
    Item(PayloadDocument& document, Node& node) : document_(document), node_(node) {}

    bool is_single_value() const;
    /// Null if it has none there.
    Json at(const PayloadPath& path) const;
    Result<WallTime> time_at(const PayloadPath& path) const {
      return document_.time_at(node_, path);
    }

   private:
    PayloadDocument& document_;
    Node& node_;
  };
  enum class Found { nothing, list, one };
  /// Visits the items of the list at that path, until one fails. What is no list is one item.
  Result<Found> for_each_item(const PayloadPath& path,
                              const std::function<Result<>(const Item&)>& visit);

  /// What the items of the list that the path picks from are called. Null without such a list.
  const std::vector<std::string_view>* items_for(const PayloadPath& path);

 private:
  using Element = simdjson::dom::element;
  struct Index;

  struct Node {
    Element element;
    std::unique_ptr<std::map<std::optional<std::string_view>, Index>> indexes;
  };

  /// A node's members by name or position, or a list's items by the value of one of their keys.
  struct Index {
    boost::unordered_flat_map<std::string_view, Node> nodes;
    std::vector<std::string_view> names;  // of the items, in their order
  };

  Result<std::optional<Selection>> select(Node& start, const PayloadPath& path);
  Result<WallTime> time_at(Node& start, const PayloadPath& path);
  std::optional<WallTime> time_in(const Json& value) const;
  std::optional<WallTime> stamp_at(Node& parent, const std::string& key);
  void look_beside(Element parent, std::string_view key, Selection& selection) const;
  Node& opened(Node& node);
  Index& index_of(Node& node, std::optional<std::string_view> picking_key);
  void index_items(simdjson::dom::array list, std::string_view key, Index& index);
  Node* child_of(Node& parent, const PayloadPath::Step& step);
  std::optional<Element> member_of(Node& parent, const std::string& key);

  simdjson::dom::document document_;
  Node root_;
  WallTime near_;
  std::map<const char*, std::unique_ptr<PayloadDocument>>
      inner_;                            // by their strings; null if no JSON
  std::deque<std::string> spelled_out_;  // names that are not strings in the payload
};

/// Makes JSON of what firmware and scripts print for it: nan and None, True, 007, a value left
/// out, a last comma, single quotes, control bytes in a string, padding after a NUL. It guesses no
/// structure, so what is cut short or lacks a comma stays invalid.
std::string repaired_json(std::string_view text);

/// On one line. Empty for what is no single value.
std::string words_of(const Json& value, std::size_t longest);

}  // namespace signgate::payload
