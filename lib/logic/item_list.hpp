#pragma once

#include "config/item_list.hpp"
#include "logic/comparison.hpp"
#include "logic/source.hpp"
#include "logic/update_queue.hpp"
#include "logic/variable.hpp"

namespace signgate::logic {

/// An item's fields as its payload has them; nothing for one that it lacks.
using RawItem = std::vector<std::optional<std::string>>;

/// The text of a reading that holds these. Their words have no control characters.
std::string reading_of_items(const std::vector<RawItem>& items);

/// The items that one `each` message lists. Its observers are told as those of a condition are.
class ItemList final : public Observed, public Derived {
 public:
  struct Field {
    std::string text;
    std::optional<double> number;  // or a time, in Unix seconds
    std::optional<text::Color> color;
    bool is_missing = false;

    bool operator==(const Field&) const = default;
  };
  using Item = std::vector<Field>;  // in the order of its entry's

  /// `variables` has one for each of the entry's operands, and null for a field.
  ItemList(const config::ItemList& config, const Source& source, std::vector<Variable*> variables,
           UpdateQueue& updates);

  const std::vector<Item>& items() const { return items_; }
  /// False while it may lack items, as a topic has not spoken, is stale or was not understood.
  bool is_known() const { return is_known_; }
  bool is_verified() const { return is_known_ && source_.is_verified(ReadAs::text); }

 private:
  /// The items of one topic that pass the `test`.
  struct Topic {
    Serial serial = 0;
    Words levels;
    std::vector<Item> items;
    bool is_understood = true;
  };

  WallTime compute(TimePoint now, WallTime wall) override;
  void note_excess(bool has_too_many);
  Topic read(const Signal& signal);
  /// One for each of the entry's fields.
  RawItem with_levels(const RawItem& raw, const Words& levels) const;
  Field field_of(const config::Variable& form, const std::optional<std::string>& raw);
  /// Fails if the item has a value that `where` cannot judge.
  Result<> check_for_where(const Item& item, const RawItem& values) const;
  bool passes_test(const std::optional<std::string>& value) const;
  bool passes_where(const Item& item) const;
  std::vector<Item> gather();

  const config::ItemList& config_;
  const Source& source_;
  std::vector<Variable*> variables_;
  std::optional<Comparison> test_;
  std::map<std::string, Topic> topics_;
  std::set<std::size_t> fields_seen_;
  std::vector<Item> items_;
  bool is_known_ = false;
  bool was_verified_ = false;
  bool has_too_many_ = false;
};

}  // namespace signgate::logic
