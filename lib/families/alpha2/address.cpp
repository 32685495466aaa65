
#include "base/param.hpp"
#include "families/alpha2/codec.hpp"

namespace signgate::alpha2 {
namespace {

struct Area {
  std::string_view name;
  int code;
  int count;
  Address::Kind kind = Address::Kind::bit;
  bool writable = true;
  int offset = 0;
};

constexpr Area areas[] = {{"M", 0x40, 24, Address::Kind::bit, false},
                          {"I", 0x41, 15},
                          {"EI", 0x41, 4, Address::Kind::bit, true, 128},
                          {"O", 0x42, 9},
                          {"EO", 0x42, 4, Address::Kind::bit, true, 128},
                          {"K", 0x44, 8},
                          {"E", 0x45, 4},
                          {"A", 0x46, 4},
                          {"N", 0x47, 4},
                          {"CB", 0x48, 100},
                          {"AI", 0x61, 8, Address::Kind::word, false},
                          {"CW", 0x69, 100, Address::Kind::word},
                          {"TS", 0x69, 100, Address::Kind::time_switch}};

}  // namespace

Result<Address> read_address(std::string_view typed) {
  typed = trim(typed);
  const std::size_t digits = std::min(typed.find_first_of("0123456789"), typed.size());
  const int number = read_digits(typed.substr(digits)).value_or(0);
  Words ranges;
  for (const Area& area : areas) {
    if (lower(area.name) == lower(trim(typed.substr(0, digits))) && number >= 1 &&
        number <= area.count) {
      return Address{fmt::format("{}{}", area.name, number), area.kind, area.code,
                     number + area.offset, area.writable};
    }
    ranges.push_back(fmt::format("{}1-{}", area.name, area.count));
  }
  return bad_argument("{} is not an address; use {}", quote(typed), join(ranges));
}

Json decode_value(const Address& address, ByteView bytes) {
  if (address.kind == Address::Kind::time_switch) return decode_time_switch(bytes);
  if (address.kind == Address::Kind::bit) return bytes[0] != 0;
  return static_cast<std::int16_t>(byte_at(bytes, 0) | byte_at(bytes, 1) << 8);
}

Result<Bytes> encode_value(const Address& address, const Json& value) {
  if (!address.writable) return bad_argument("{} can only be read", address.name);
  if (address.kind == Address::Kind::time_switch)
    return (value.is_string() ? parse_json(text_of(value)) : value).and_then(encode_time_switch);
  if (address.kind == Address::Kind::bit) {
    return read_param(param::boolean(address.name, ""), text_of(value)).map([](const Json& on) {
      return bytes_of({on.get<bool>() ? 1 : 0});
    });
  }
  return read_param(param::integer(address.name, "", -32768, 32767), text_of(value))
      .map([](const Json& word) {
        return bytes_of({word.get<int>(), word.get<int>() >> 8});
      });
}

}  // namespace signgate::alpha2
