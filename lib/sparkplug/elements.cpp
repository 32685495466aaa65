#include <bit>
#include <protozero/pbf_reader.hpp>

#include "base/strings.hpp"
#include "sparkplug/payload.hpp"

namespace signgate::sparkplug {
namespace {

using Element = Result<std::optional<std::string>>;

// The field numbers of sparkplug_b.proto.
enum class InDataSet : protozero::pbf_tag_type { columns = 2, types, rows };
enum class InCell : protozero::pbf_tag_type {
  int_value = 1,
  long_value,
  float_value,
  double_value,
  boolean_value,
  string_value
};

tl::unexpected<Error> beyond_end(std::size_t index) {
  return bad_payload("it has no element {}", index);
}

std::uint64_t little_endian(ByteView bytes) {
  std::uint64_t number = 0;
  for (std::size_t at = bytes.size(); at-- > 0;) number = number << 8 | byte_at(bytes, at);
  return number;
}

Element in_booleans(ByteView packed, std::size_t index) {
  constexpr std::size_t count_size = 4;
  if (index >= little_endian(packed.substr(0, count_size)) ||
      count_size + index / 8 >= packed.size())
    return beyond_end(index);
  return text_of((byte_at(packed, count_size + index / 8) >> (7 - index % 8) & 1) != 0,
                 Type::boolean);
}

Element in_strings(ByteView packed, std::size_t index) {
  for (std::size_t skipped = 0; skipped < index && !packed.empty(); ++skipped)
    packed.remove_prefix(std::min(packed.find('\0'), packed.size() - 1) + 1);
  if (packed.empty()) return beyond_end(index);
  return string_in(packed.substr(0, packed.find('\0')));
}

Element in_array(ByteView packed, Type array, std::size_t index) {
  const auto kind = static_cast<std::size_t>(array) - static_cast<std::size_t>(Type::int8_array);
  const auto type = static_cast<Type>(kind + 1);
  if (type == Type::boolean) return in_booleans(packed, index);
  if (type == Type::string) return in_strings(packed, index);
  constexpr std::array<std::size_t, 13> sizes{1, 2, 4, 8, 1, 2, 4, 8, 4, 8, 0, 0, 8};
  const std::size_t size = sizes.at(kind);
  if ((index + 1) * size > packed.size()) return beyond_end(index);
  const std::uint64_t bits = little_endian(packed.substr(index * size, size));
  if (type == Type::float32)
    return text_of(std::bit_cast<float>(static_cast<std::uint32_t>(bits)), type);
  return text_of(type == Type::float64 ? Value(std::bit_cast<double>(bits)) : Value(bits), type);
}

Value value_in(protozero::pbf_reader cell) {
  using enum protozero::pbf_wire_type;
  using protozero::tag_and_type;
  switch (cell.next() ? cell.tag_and_type() : 0) {
    case tag_and_type(InCell::int_value, varint): return cell.get_uint32();
    case tag_and_type(InCell::long_value, varint): return cell.get_uint64();
    case tag_and_type(InCell::float_value, fixed32): return cell.get_float();
    case tag_and_type(InCell::double_value, fixed64): return cell.get_double();
    case tag_and_type(InCell::boolean_value, varint): return cell.get_uint64() != 0;
    case tag_and_type(InCell::string_value, length_delimited): return string_in(cell.get_string());
    default: return {};
  }
}

Element in_data_set(ByteView packed, std::size_t index, std::string_view column) try {
  using enum protozero::pbf_wire_type;
  using protozero::tag_and_type;
  constexpr std::size_t most_columns = 1000;
  Words columns;
  std::vector<std::uint32_t> types;
  std::optional<protozero::pbf_reader> row;
  std::size_t rows = 0;
  for (protozero::pbf_reader set(packed.data(), packed.size());
       set.next() && std::max(columns.size(), types.size()) <= most_columns;) {
    switch (set.tag_and_type()) {
      case tag_and_type(InDataSet::columns, length_delimited):
        columns.push_back(set.get_string());
        break;
      case tag_and_type(InDataSet::types, varint): types.push_back(set.get_uint32()); break;
      case tag_and_type(InDataSet::rows, length_delimited):
        if (rows == index) {
          row = set.get_message();
        } else {
          set.skip();
        }
        ++rows;
        break;
      default: set.skip();
    }
  }
  const auto place = index_of(columns, column);
  if (!place)
    return bad_payload("it has no column {}; {}", quote(column), escaped(suggest(column, columns)));
  for (std::size_t at = 0; row && row->next(1, length_delimited); ++at, row->skip()) {
    if (at == place)
      return text_of(value_in(row->get_message()),
                     static_cast<Type>(at < types.size() ? types[at] : 0));
  }
  return beyond_end(index);
} catch (const protozero::exception&) {
  return bad_payload("its data set is damaged");
}

}  // namespace

bool has_elements(Type type) {
  return type == Type::data_set || (type >= Type::int8_array && type <= Type::date_time_array);
}

Element element_of(ByteView packed, Type type, std::string_view place) {
  const std::size_t end = place.find(']');
  const auto index = place.starts_with('[') && end != std::string_view::npos
                         ? read_digits(place.substr(1, end - 1))
                         : std::nullopt;
  const std::string_view column = index ? place.substr(end + 1) : "";
  if (type == Type::data_set && !column.starts_with('.'))
    return bad_payload("it is a data set; add a row and a column to its name, as in [0].Count");
  if (type != Type::data_set && (!index || !column.empty()))
    return bad_payload("it is an array; add an element to its name, as in [0]");
  if (packed.empty()) return std::nullopt;
  return type == Type::data_set ? in_data_set(packed, *index, column.substr(1))
                                : in_array(packed, type, *index);
}

}  // namespace signgate::sparkplug
