#pragma once

#include <string>

#include "base/bytes.hpp"
#include "base/json.hpp"

namespace signgate::alpha2 {

/// One bit, word or time switch in the controller.
struct Address {
  enum class Kind { bit = 1, word = 2, time_switch = 4 };  // its size in bytes

  std::string name;  // "CW3"
  Kind kind = Kind::bit;
  int code = 0;
  int number = 0;
  bool writable = true;

  int size() const { return static_cast<int>(kind); }
};

/// "CW3" or "o01". "TS3" is CW3 where the program has a time switch.
Result<Address> read_address(std::string_view typed);

/// A bit as true or false, a word as a signed number, a time switch as an object.
Json decode_value(const Address& address, ByteView bytes);
Result<Bytes> encode_value(const Address& address, const Json& value);

}  // namespace signgate::alpha2
