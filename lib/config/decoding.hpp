#pragma once

#include "base/payload_path.hpp"
#include "config/key.hpp"

namespace signgate::config {

struct Condition;
struct SentAlarms;

/// How a payload becomes a reading. Sources that differ in this have signals of their own.
struct Decoding {
  enum class Binary { uint16, int16, uint32, int32, float32 };
  enum class Order { big, little };

  /// For `absent`: such a message changes nothing, and that is meant.
  static constexpr std::string_view unchanged = "unchanged";

  PayloadPath quality;
  bool ignores_quality = false;
  Words good;      // the qualities that are; empty for the usual ones
  Words no_value;  // what this source sends in place of a value
  std::optional<std::string> absent;
  int base = 10;
  std::optional<Binary> binary;
  Order order = Order::big;
  PayloadPath time;
  bool ignores_time = false;
  std::shared_ptr<const Condition> online;
  std::shared_ptr<const SentAlarms> alarms;  // the payload holds those, and not a value

  std::optional<std::vector<PayloadPath>> item_fields;  // it holds items, of which these are kept

  Keys keys();

  /// Of a `binary` number.
  std::optional<int> width() const {
    if (!binary) return std::nullopt;
    return binary <= Binary::int16 ? 16 : 32;
  }
  bool has_stand_in() const { return absent && *absent != unchanged; }
};

/// Null if the section has none of those keys.
std::shared_ptr<const Decoding> read_decoding(const Section& section);

/// Empty if the section lacks the key, or if it is wrong, which is reported.
PayloadPath path_at(const Section& section, const std::string& key);

}  // namespace signgate::config
