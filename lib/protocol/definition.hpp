#pragma once

#include "base/wire_format.hpp"
#include "config/node.hpp"
#include "protocol/registers.hpp"
#include "protocol/template.hpp"
#include "text/markup.hpp"

// A display's protocol as plain data: an entry under `protocols`, or a file of its own.
namespace signgate::protocol {

enum class Medium { bytes, registers, mqtt };

/// One frame, write of registers or MQTT message, with its fields still open.
struct Request {
  config::Position at;
  Medium medium = Medium::bytes;
  Template content;
  Template topic;
  Registers registers;
  std::optional<Template> ok;
  std::optional<Template> error;
  Duration pause{};

  bool is_answered() const { return medium == Medium::registers || ok; }
  std::vector<const Template*> templates() const;
};

using Requests = std::vector<Request>;

struct Switch {
  Bytes on;
  Bytes off;

  const Bytes& code(bool is_on) const { return is_on ? on : off; }
};

/// Something beside the text that can be written, such as a lamp.
struct Point {
  struct Value {
    std::string name;
    Bytes code;
  };

  std::string name;
  std::vector<Value> values;  // it has the first until it is written
  bool is_number = false;
  Requests set;  // empty: it is a field of `show`

  /// From a word or a number as a SCADA system sends it.
  Result<const Value*> value_named(std::string_view typed) const;
};

/// The point that a device's `brightness` sets. Its values go from dark to bright.
inline constexpr std::string_view dimmer = "dimmer";

/// The registers through which a display takes its frames on Modbus TCP.
struct Mailbox {
  int first = 0;
  ByteOrder order = ByteOrder::big;
  int reply = 0;
  std::string ok;

  config::Keys keys();
};

/// On which a display that is driven over MQTT says whether it is there.
struct Status {
  Template topic;
  std::string online = "online";
  std::string offline = "offline";

  config::Keys keys();
};

struct Characters {
  std::size_t columns = 0;
  std::size_t lines = 1;
};

/// "20x2", or "20".
Result<Characters> read_characters(std::string_view typed);

/// The keys in which one display may differ from its protocol.
struct Options {
  std::optional<std::string> characters;
  std::optional<int> digits;
  std::optional<std::string> id;
  std::optional<bool> replies;
  std::optional<int> downloads_per_day;
  std::optional<ByteOrder> order;
  std::optional<bool> read_back;
  Bytes forbidden;  // by the other protocols on its wire

  /// Those that a protocol has too.
  config::Keys shared_keys();
  config::Keys keys();
};

struct Definition {
  std::string description;
  std::string source;
  Words assumptions;

  WireFormat wire;
  Duration response_timeout = 500ms;
  int first_address = 0;
  int last_address = UINT8_MAX;
  std::optional<int> broadcast;
  Options defaults;

  Requests show;
  Requests clear;
  Requests init;
  Requests setup;
  std::optional<Request> probe;
  std::vector<Point> points;
  Checksum checksum;
  std::optional<Mailbox> mailbox;
  std::optional<Status> status;
  bool retain = false;

  std::map<text::Color, Bytes> colors;
  Bytes plain_color;  // for a text that names none
  std::optional<Switch> flash;
  std::optional<Switch> scroll;
  Duration scroll_step = 40ms;
  std::map<text::Align, Bytes> aligns;
  std::vector<Bytes> newlines;  // before the second line and on; the last repeats
  Switch span;                  // around each run of one style
  std::size_t longest = 240;

  bool is_unicode = false;
  std::u32string upper_half;
  Bytes forbidden;

  std::size_t fingerprint = 0;

  /// Bound only to the members that need no parsing.
  config::Keys keys();

  Medium medium() const { return show.front().medium; }
  /// The request of `show` that has the text. Null for a tower light.
  const Request* text_request() const;
  /// Null unless `show` has that field.
  const Part* find_in_show(Field field) const;
  std::vector<const Request*> all_requests() const;
  bool has_address() const;
  bool scrolls_on_demand() const { return scroll && !scroll->on.empty(); }
  /// Whether no byte of any frame or reply can have its highest bit set.
  bool fits_seven_bits() const;
};

config::Shape definition_shape();

/// Null if it has errors, which are reported. That includes its examples.
std::shared_ptr<const Definition> read_definition(const std::string& name,
                                                  const config::NodePtr& node,
                                                  config::Diagnostics& diagnostics);

}  // namespace signgate::protocol
