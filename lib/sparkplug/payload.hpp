#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/time.hpp"

// The part of the Sparkplug B payload that signs need.
namespace signgate::sparkplug {

enum class Type : std::uint32_t {
  unknown = 0,
  int8 = 1,
  int16 = 2,
  int32 = 3,
  int64 = 4,
  float64 = 10,
  boolean = 11,
  string = 12,
  template_instance = 19,
};

/// As it travels: signed integers are in the unsigned fields. Nothing stands for null, and for the
/// kinds of value that no sign can show.
using Value =
    std::variant<std::monostate, std::uint32_t, std::uint64_t, float, double, bool, std::string>;

struct Metric {
  std::string name;
  Type type = Type::unknown;
  Value value;
  std::optional<std::uint64_t> alias;
  bool historical = false;
  bool good = true;
  std::vector<Metric> members;  // of a template, which is what Ignition makes of a UDT

  bool operator==(const Metric&) const = default;
};

struct Payload {
  std::vector<Metric> metrics;
  std::optional<std::uint64_t> seq;

  const Metric* find(std::string_view name) const;
};

inline constexpr std::string_view birth_sequence_metric = "bdSeq";
inline constexpr std::string_view rebirth_metric = "Node Control/Rebirth";

/// Writes each metric's name, type and value, all stamped with `time`.
Bytes encode(const Payload& payload, WallTime time);
Result<Payload> decode(ByteView bytes);

/// Nothing for null. `type` is the one from the birth, as data may leave it out.
std::optional<std::string> text_of(const Value& value, Type type);

/// A birth's or a death's `bdSeq`.
std::optional<int> birth_sequence_in(const Payload& payload);

}  // namespace signgate::sparkplug
