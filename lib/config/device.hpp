#pragma once

#include <map>
#include <set>

#include <memory>
#include "base/json.hpp"
#include "config/family_options.hpp"
#include "config/variable.hpp"

namespace signgate::device {
struct Family;
}

// One entry under `devices`, as plain data.
namespace signgate::config {

struct AlarmTable;
struct ItemList;

enum class Priority { low, medium, high, emergency };
inline constexpr std::array<std::string_view, 4> priority_names{"low", "medium", "high",
                                                                "emergency"};

inline std::string_view name_of(Priority priority) { return entry_for(priority_names, priority); }

inline Priority priority_named(std::string_view name) {
  return static_cast<Priority>(index_of(priority_names, name).value_or(0));
}

template <class Member>
Key priority_key(Member& priority, std::string help) {
  return {priority, choice("priority", std::move(help), to_words(priority_names))};
}

struct Message {
  std::string name;
  Position at;
  std::optional<text::Markup> markup;  // none: it is in the sign already
  std::optional<int> slot;
  Priority priority = Priority::low;
  Condition when;

  Keys keys();
};

/// One page for all that a message with `each` lists.
struct Join {
  text::Markup separator;
  text::Markup markup;  // with {items}, and perhaps {count} and {more}

  static Keys keys() {
    return {param::text("with", "what stands between two items, in markup"),
            param::text("text", "the page, with {items} for them all")};
  }
};

/// A message with `each`: one page for each active alarm that it lists, or each item of a list.
struct AlarmMessage {
  std::string name;
  Position at;
  Words tables;
  std::shared_ptr<const ItemList> list;  // in place of those
  std::optional<std::size_t> limit;
  std::optional<Join> join;
  std::optional<text::Markup> empty_markup;
  Words zones;  // empty: all
  text::Markup markup;
  Words fields;  // the names in its texts that are the alarm's or the item's, and no variables
  std::optional<text::Markup> acknowledged_markup;
  std::optional<text::Markup> first_out_markup;
  bool hides_acknowledged = false;
  bool only_first_out = false;
  bool newest_first = false;
  bool uses_slots = true;
  bool repeats_table = false;        // of an earlier message, so its pages need ids of their own
  std::optional<Priority> priority;  // in place of the rows'
  Condition when;

  Keys keys();
  std::vector<const text::Markup*> texts() const;
};

struct Point {
  enum class Type { number, bit, text };
  std::string name;
  Position at;
  std::string address;
  std::optional<Duration> poll = 1s;
  Scaling scaling;
  bool writable = false;
  Source source;             // a topic that writes it
  Type type = Type::number;  // the family fills it in

  Keys keys();
};

struct Binding {
  Source source;
  std::string command;
  std::shared_ptr<const Json> arguments;  // with "$value" where the payload goes
  Words equals;                           // any of these; empty for every value

  Keys keys();
};

struct Size {
  int width = 0;
  int height = 0;
};

/// Of a display that is driven over MQTT.
struct DisplayTopics {
  Words sent;          // that of its text first
  std::string status;  // empty if it has no last will
  std::string online;
  std::string offline;
  bool retain = false;
};

struct Device {
  std::string name;
  Position at;
  std::string description;
  std::string bus;
  std::string model;
  std::shared_ptr<const device::Family> family;  // of its model, once the file has been checked
  std::optional<int> address;
  bool broadcast = false;
  bool is_on_modbus_tcp = false;
  std::shared_ptr<const DisplayTopics> topics;
  std::optional<Size> size;
  Duration rotate_every = 3s;
  std::optional<Duration> repaint_every = 60s;
  std::optional<int> brightness;                   // in percent
  std::optional<std::size_t> brightness_variable;  // in place of that
  Variables variables;
  std::vector<Message> messages;
  std::vector<AlarmMessage> alarm_messages;
  std::set<int> alarm_slots;  // that the rows of their tables name
  std::vector<Point> points;
  std::vector<Binding> bindings;
  Words allow;
  Duration neighbours_pause{};  // the silence that others on its bus need after its downloads
  bool commands_only = false;   // for a tool: what is on the sign is left as it is

  FamilyOptions family_options;
  std::map<std::string, Position> positions;
  std::size_t fingerprint = 0;  // differs when the entry does

  /// Those of every model.
  Keys keys(const Words& models);

  bool has_messages() const { return !messages.empty() || !alarm_messages.empty(); }

  /// Whether its entry or one of its maps has the key.
  bool gives(const std::string& key) const { return positions.contains(key); }

  const Position& position_of(const std::string& key) const {
    const auto found = positions.find(key);
    return found == positions.end() ? at : found->second;
  }
};

/// Those that are raised and lowered by command.
std::vector<const Message*> manual_messages(const Device& device);

/// Those of its variables and conditions.
void for_each_source(const Device& device, const std::function<void(const Source&)>& visit);

Message read_message(const Node::Entry& entry, VariableScope& variables);
Point read_point(const Node::Entry& entry, Diagnostics& diagnostics);
Binding read_binding(const NodePtr& node, Diagnostics& diagnostics);
/// For one with `each`.
void add_alarm_message(Device& device, const Node::Entry& entry,
                       const std::vector<AlarmTable>& tables, VariableScope& variables);

/// Warns where one message begins above a number, another ends below it, and none shows at it.
void check_thresholds(const Device& device, Diagnostics& diagnostics);

}  // namespace signgate::config
