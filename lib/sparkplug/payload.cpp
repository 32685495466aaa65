#include "sparkplug/payload.hpp"

#include <cmath>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>

#include "base/strings.hpp"
#include "logic/number_parser.hpp"
#include "text/unicode.hpp"

namespace signgate::sparkplug {
namespace {

using protozero::pbf_reader;
using protozero::pbf_wire_type;
using protozero::tag_and_type;

// The field numbers of sparkplug_b.proto.
namespace in_payload {
enum : std::uint8_t { timestamp = 1, metrics, seq, uuid, body };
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
  bytes_value,
  dataset_value,
  template_value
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
constexpr std::size_t most_members = 50'000;  // of one template
constexpr std::uint64_t good_quality = 192;

constexpr std::uint32_t varint(int field) { return tag_and_type(field, pbf_wire_type::varint); }
constexpr std::uint32_t block(int field) {
  return tag_and_type(field, pbf_wire_type::length_delimited);
}

struct TooMuch : std::exception {
  const char* what() const noexcept override { return "a template is too large or too deep"; }
};

ByteView view_of(pbf_reader& reader) {
  const protozero::data_view view = reader.get_view();
  return {view.data(), view.size()};
}

std::optional<std::uint64_t> integer_property(pbf_reader property) {
  for (; property.next(); property.skip()) {
    const std::uint32_t field = property.tag_and_type();
    if (field == varint(in_property::int_value) || field == varint(in_property::long_value))
      return property.get_uint64();
  }
  return std::nullopt;
}

bool has_good_quality(const pbf_reader& properties) {
  constexpr auto delimited = pbf_wire_type::length_delimited;
  constexpr std::string_view name = "quality";
  // The keys and the values are two lists, in the same order.
  pbf_reader values = properties;
  for (pbf_reader keys = properties;
       keys.next(in_properties::keys, delimited) && values.next(in_properties::values, delimited);
       values.skip()) {
    const ByteView key = view_of(keys);
    if (key.size() != name.size() || lower(key) != name) continue;
    const std::uint64_t code = integer_property(values.get_message()).value_or(good_quality);
    return code >= good_quality && code <= 255;
  }
  return true;
}

class Decoder {
 public:
  Metric metric(pbf_reader reader, int depth) {
    using namespace in_metric;
    ++count_;
    if (count_ > most_members || depth > deepest_template) throw TooMuch();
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
        case block(string_value): metric.value = string_in(view_of(reader)); break;
        case block(bytes_value):
        case block(dataset_value): metric.packed = view_of(reader); break;
        case block(template_value):
          metric.members = members(reader.get_message(), depth + 1);
          break;
        default: reader.skip();
      }
    }
    if (null) metric.value = {};
    if (null) metric.packed = {};
    return metric;
  }

 private:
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

std::string time_text(std::uint64_t milliseconds) {
  constexpr std::uint64_t latest = 8'000'000'000'000;  // that the system's clock can hold
  if (milliseconds > latest) return std::to_string(milliseconds);
  return format_local_time(from_unix_milliseconds(static_cast<std::int64_t>(milliseconds)));
}

std::string integer_text(std::uint64_t bits, Type type) {
  switch (type) {
    case Type::int8: return std::to_string(static_cast<std::int8_t>(bits));
    case Type::int16: return std::to_string(static_cast<std::int16_t>(bits));
    case Type::int32: return std::to_string(static_cast<std::int32_t>(bits));
    case Type::int64: return std::to_string(static_cast<std::int64_t>(bits));
    case Type::date_time: return time_text(bits);
    default: return std::to_string(bits);
  }
}

}  // namespace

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

Result<std::optional<Metric>> Reader::next() try {
  pbf_reader reader(rest_.data(), rest_.size());
  std::optional<Metric> metric;
  while (!metric && reader.next()) {
    switch (reader.tag_and_type()) {
      case block(in_payload::metrics): metric = Decoder().metric(reader.get_message(), 0); break;
      case varint(in_payload::seq): seq_ = reader.get_uint64(); break;
      case block(in_payload::uuid): uuid_ = view_of(reader); break;
      case block(in_payload::body): body_ = view_of(reader); break;
      default: reader.skip();
    }
  }
  rest_.remove_prefix(rest_.size() - reader.length());
  return metric;
} catch (const std::exception& error) {
  return bad_payload("it is not a Sparkplug B payload: {}", error.what());
}

std::optional<ByteView> Reader::compressed_body() const {
  return uuid_ == "SPBV1.0_COMPRESSED" ? std::optional(body_) : std::nullopt;
}

std::string string_in(ByteView bytes) {
  // Far more than any value may take, and little enough to convert at once.
  constexpr std::size_t longest = 16 * 1024;
  return std::string(logic::up_to_nul(text::to_utf8(bytes.substr(0, longest))));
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

std::optional<int> birth_sequence_in(const Metric& metric) {
  if (metric.name != birth_sequence_metric) return std::nullopt;
  return read_digits(text_of(metric.value, metric.type).value_or(""));
}

}  // namespace signgate::sparkplug
