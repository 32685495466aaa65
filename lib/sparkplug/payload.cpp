#include "sparkplug/payload.hpp"

#include <cmath>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>

#include "base/scalar.hpp"
#include "base/strings.hpp"
#include "text/unicode.hpp"

namespace signgate::sparkplug {
namespace {

using protozero::pbf_reader;
using protozero::pbf_wire_type;
using protozero::tag_and_type;

// The field numbers of sparkplug_b.proto.
namespace in_payload {
enum : std::uint8_t { timestamp = 1, metrics, seq };
}
namespace in_metric {
enum : std::uint8_t {
  name = 1,
  alias,
  timestamp,
  datatype,
  is_historical,
  is_null = 7,
  properties = 9,
  int_value,
  long_value,
  float_value,
  double_value,
  boolean_value,
  string_value,
  template_value = 18
};
}
namespace in_properties {
enum : std::uint8_t { keys = 1, values };
}
namespace in_property {
enum : std::uint8_t { int_value = 3, long_value };
}
namespace in_template {
enum : std::uint8_t { metrics = 2 };
}

constexpr int deepest_template = 8;
constexpr std::size_t most_metrics = 20'000;
constexpr std::uint64_t good_quality = 192;

constexpr std::uint32_t varint(int field) { return tag_and_type(field, pbf_wire_type::varint); }
constexpr std::uint32_t block(int field) {
  return tag_and_type(field, pbf_wire_type::length_delimited);
}

struct TooMuch : std::exception {
  const char* what() const noexcept override { return "too many metrics, or templates too deep"; }
};

std::optional<std::uint64_t> integer_property(pbf_reader property) {
  for (; property.next(); property.skip()) {
    const std::uint32_t field = property.tag_and_type();
    if (field == varint(in_property::int_value) || field == varint(in_property::long_value))
      return property.get_uint64();
  }
  return std::nullopt;
}

bool has_good_quality(pbf_reader properties) {
  Words keys;
  std::vector<std::optional<std::uint64_t>> values;
  while (properties.next()) {
    switch (properties.tag_and_type()) {
      case block(in_properties::keys): keys.push_back(lower(properties.get_string())); break;
      case block(in_properties::values):
        values.push_back(integer_property(properties.get_message()));
        break;
      default: properties.skip();
    }
  }
  const auto at = index_of(keys, "quality");
  if (!at || *at >= values.size() || !values[*at]) return true;
  return *values[*at] >= good_quality && *values[*at] <= 255;
}

class Decoder {
 public:
  Payload payload(pbf_reader reader) {
    Payload payload;
    while (reader.next()) {
      switch (reader.tag_and_type()) {
        case block(in_payload::metrics):
          payload.metrics.push_back(metric(reader.get_message(), 0));
          break;
        case varint(in_payload::seq): payload.seq = reader.get_uint64(); break;
        default: reader.skip();
      }
    }
    return payload;
  }

 private:
  Metric metric(pbf_reader reader, int depth) {
    using namespace in_metric;
    if (++count_ > most_metrics || depth > deepest_template) throw TooMuch();
    Metric metric;
    bool null = false;
    while (reader.next()) {
      switch (reader.tag_and_type()) {
        case block(name): metric.name = reader.get_string(); break;
        case varint(alias): metric.alias = reader.get_uint64(); break;
        case varint(datatype): metric.type = static_cast<Type>(reader.get_uint32()); break;
        case varint(is_historical): metric.historical = reader.get_uint64() != 0; break;
        case varint(is_null): null = reader.get_uint64() != 0; break;
        case block(properties): metric.good = has_good_quality(reader.get_message()); break;
        case varint(int_value): metric.value = reader.get_uint32(); break;
        case varint(long_value): metric.value = reader.get_uint64(); break;
        case tag_and_type(float_value, pbf_wire_type::fixed32):
          metric.value = reader.get_float();
          break;
        case tag_and_type(double_value, pbf_wire_type::fixed64):
          metric.value = reader.get_double();
          break;
        case varint(boolean_value): metric.value = reader.get_uint64() != 0; break;
        case block(string_value): metric.value = text::to_utf8(reader.get_string()); break;
        case block(template_value):
          metric.members = members(reader.get_message(), depth + 1);
          break;
        default: reader.skip();
      }
    }
    if (null) metric.value = {};
    return metric;
  }

  std::vector<Metric> members(pbf_reader reader, int depth) {
    std::vector<Metric> members;
    while (reader.next(in_template::metrics, pbf_wire_type::length_delimited))
      members.push_back(metric(reader.get_message(), depth));
    return members;
  }

  std::size_t count_ = 0;
};

struct ValueWriter {
  protozero::pbf_writer& writer;

  void operator()(std::monostate /*null*/) const { writer.add_bool(in_metric::is_null, true); }
  void operator()(std::uint32_t value) const { writer.add_uint32(in_metric::int_value, value); }
  void operator()(std::uint64_t value) const { writer.add_uint64(in_metric::long_value, value); }
  void operator()(float value) const { writer.add_float(in_metric::float_value, value); }
  void operator()(double value) const { writer.add_double(in_metric::double_value, value); }
  void operator()(bool value) const { writer.add_bool(in_metric::boolean_value, value); }
  void operator()(const std::string& value) const {
    writer.add_string(in_metric::string_value, value);
  }
};

std::string integer_text(std::uint64_t bits, Type type) {
  switch (type) {
    case Type::int8: return std::to_string(static_cast<std::int8_t>(bits));
    case Type::int16: return std::to_string(static_cast<std::int16_t>(bits));
    case Type::int32: return std::to_string(static_cast<std::int32_t>(bits));
    case Type::int64: return std::to_string(static_cast<std::int64_t>(bits));
    default: return std::to_string(bits);
  }
}

}  // namespace

const Metric* Payload::find(std::string_view name) const {
  const auto index = index_named(metrics, name);
  return index ? &metrics[*index] : nullptr;
}

Bytes encode(const Payload& payload, WallTime time) {
  const auto stamp = static_cast<std::uint64_t>(unix_milliseconds(time));
  Bytes bytes;
  protozero::pbf_writer writer(bytes);
  writer.add_uint64(in_payload::timestamp, stamp);
  for (const Metric& metric : payload.metrics) {
    protozero::pbf_writer fields(writer, in_payload::metrics);
    fields.add_string(in_metric::name, metric.name);
    fields.add_uint64(in_metric::timestamp, stamp);
    fields.add_uint32(in_metric::datatype, static_cast<std::uint32_t>(metric.type));
    std::visit(ValueWriter{fields}, metric.value);
  }
  if (payload.seq) writer.add_uint64(in_payload::seq, *payload.seq);
  return bytes;
}

Result<Payload> decode(ByteView bytes) {
  try {
    return Decoder().payload(pbf_reader(bytes.data(), bytes.size()));
  } catch (const std::exception& error) {
    return fail(ErrorCode::bad_payload, "it is not a Sparkplug B payload: {}", error.what());
  }
}

std::optional<std::string> text_of(const Value& value, Type type) {
  return std::visit(
      [type]<class T>(const T& held) -> std::optional<std::string> {
        if constexpr (std::is_same_v<T, std::monostate>) {
          return std::nullopt;
        } else if constexpr (std::is_floating_point_v<T>) {
          // The fewest digits that give the same number, so that a Float's 0.1 stays 0.1.
          return std::isfinite(held) ? std::optional(fmt::format("{}", held)) : std::nullopt;
        } else if constexpr (std::is_same_v<T, bool> || std::is_same_v<T, std::string>) {
          return fmt::format("{}", held);
        } else {
          return integer_text(held, type);
        }
      },
      value);
}

std::optional<int> birth_sequence_in(const Payload& payload) {
  const Metric* metric = payload.find(birth_sequence_metric);
  return metric != nullptr ? read_digits(text_of(metric->value, metric->type).value_or(""))
                           : std::nullopt;
}

}  // namespace signgate::sparkplug
