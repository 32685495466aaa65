#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/payload_path.hpp"
#include "config/diagnostics.hpp"
#include "text/markup.hpp"

// One entry under `devices`, as plain data.
namespace signgate::config {

enum class Priority { low, medium, high };
inline constexpr std::array<std::string_view, 3> priority_names{"low", "medium", "high"};

inline std::string_view name_of(Priority priority) {
  return priority_names.at(static_cast<std::size_t>(priority));
}

inline Priority priority_named(std::string_view name) {
  return static_cast<Priority>(index_of(priority_names, name).value_or(0));
}

struct SparkplugMetric {
  std::string group;
  std::string node;
  std::string device;  // empty for a metric of the node itself
  std::string name;

  /// For all that its node publishes.
  std::string node_filter() const { return "spBv1.0/" + group + "/+/" + node + "/#"; }
};

/// Where values come from, besides the `set/` topic. At most one way is filled in.
struct Source {
  Position at;
  std::string topic;
  PayloadPath path;
  PayloadPath quality;
  bool ignores_quality = false;
  Words good;         // the qualities that are; empty for the usual ones
  Words no_value;     // what this source sends in place of a value
  std::string point;  // "device.point"

  std::optional<SparkplugMetric> metric;

  /// For people; empty if there is no source.
  std::string text() const;
};

/// From a raw number to the one that people read.
struct Scaling {
  double scale = 1;
  double offset = 0;
  std::optional<int> decimals;

  double applied_to(double raw) const;
};

struct Variable {
  enum class Type { number, text, labels };

  std::string name;
  Position at;
  Type type = Type::number;
  Source source;
  std::optional<int> bit;
  Scaling scaling;
  std::vector<std::pair<std::string, std::string>> labels;
  std::optional<std::string> other_label;
  std::optional<Duration> stale_after;
  std::string placeholder = "--";
  bool placeholder_given = false;
  std::optional<int> fixed_register;
  bool of_plant = false;  // in a device: it stands for the top-level variable, which has the source
};

struct Delays {
  Duration on{};
  Duration off{};

  bool any() const { return on > 0s || off > 0s; }
};

struct Condition {
  enum class Kind { always, manual, broker_lost, variable, source, all, any, negation };

  Kind kind = Kind::always;
  std::size_t variable = 0;
  Source source;
  std::optional<int> bit;
  Words equals;  // any of these
  std::optional<double> above;
  std::optional<double> at_least;
  std::optional<double> below;
  std::optional<double> at_most;
  double deadband = 0;
  bool missing = false;  // true while the variable shows its placeholder
  Delays delays;
  std::vector<Condition> parts;  // of all, any and not

  bool has_bounds() const { return above || at_least || below || at_most; }
  bool tests_values() const { return kind >= Kind::variable; }
};

struct Message {
  std::string name;
  Position at;
  std::optional<text::Markup> markup;  // none: it is in the sign already
  std::optional<int> slot;
  Priority priority = Priority::low;
  Condition when;
};

/// A message with `each`: one page for each active alarm that it lists.
struct AlarmMessage {
  std::string name;
  Position at;
  Words tables;
  Words zones;  // empty: all
  text::Markup markup;
  Words fields;  // the names in its texts that are the alarm's, and no variables
  std::optional<text::Markup> acknowledged_markup;
  std::optional<text::Markup> first_out_markup;
  bool hides_acknowledged = false;
  bool only_first_out = false;
  bool newest_first = false;
  bool uses_slots = true;
  bool repeats_table = false;        // of an earlier message, so its pages need ids of their own
  std::optional<Priority> priority;  // in place of the rows'
  Condition when;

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
};

struct Binding {
  Source source;
  std::string command;
  Json arguments = Json::object();  // with "$value" where the payload goes
  std::optional<std::string> equals;
};

struct Size {
  int width = 0;
  int height = 0;
};

struct Device {
  std::string name;
  Position at;
  std::string description;
  std::string bus;
  std::string model;
  std::optional<int> address;
  bool broadcast = false;
  std::optional<Size> size;
  Duration rotate_every = 3s;
  std::optional<Duration> repaint_every = 60s;
  std::vector<Variable> variables;
  std::vector<Message> messages;
  std::vector<AlarmMessage> alarm_messages;
  std::set<int> alarm_slots;  // that the rows of their tables name
  std::vector<Point> points;
  std::vector<Binding> bindings;
  Words allow;
  bool commands_only = false;  // for a tool: what is on the sign is left as it is

  Json options = Json::object();  // the keys that the model's family declares
  std::map<std::string, Position> positions;
  std::size_t fingerprint = 0;  // differs when the entry does

  bool has_messages() const { return !messages.empty() || !alarm_messages.empty(); }

  const Position& position_of(const std::string& key) const {
    const auto found = positions.find(key);
    return found == positions.end() ? at : found->second;
  }
};

/// Those that are raised and lowered by command.
std::vector<const Message*> manual_messages(const Device& device);

/// In words: "when oven above 240".
std::string describe(const Condition& when, const Device& device);
/// Without what it is applied to: " above 240".
std::string describe_test(const Condition& when);

/// Those of its variables and conditions.
void for_each_source(const Device& device, const std::function<void(const Source&)>& visit);

}  // namespace signgate::config
