#pragma once

#include <span>
#include <vector>

#include "base/json.hpp"
#include "base/param.hpp"
#include "base/time.hpp"
#include "bus/transaction.hpp"

// The frames of the Mitsubishi α2's dedicated protocol.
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

struct Assignment {
  Address address;
  Bytes value;
};

Bytes line_check(int station);
Bytes read(int station, std::span<const Address> addresses);
Bytes write(int station, std::span<const Assignment> assignments);
Bytes run(int station, bool running);
Bytes read_clock(int station);
/// `adjust` is in quarters of a second a day.
Bytes write_clock(int station, const LocalTime& time, int adjust);
Bytes read_display(int station);

/// How many from the front fit one frame, and its reply.
std::size_t fitting(std::span<const Address> addresses);
std::size_t fitting(std::span<const Assignment> assignments);

/// Finds the ACK, data or NAK that ends a request. `data_size` is that of a read's values.
bus::Matcher reply_to(ByteView request, std::optional<int> data_size = std::nullopt);

/// What follows the command byte of a data reply, nothing for an ACK, or a NAK's error in words.
Result<Bytes> decode_reply(ByteView frame);

struct ClockReading {
  LocalTime time;
  int status = 0;  // 0 winter time, 1 summer time, 255 not valid
  int adjust = 0;
};
/// The manual's layout of these two replies is lost, so nothing comes of data that is not
/// plausible.
std::optional<ClockReading> decode_clock(ByteView data);
std::optional<std::vector<std::string>> decode_display(ByteView data);

// A time switch's four bytes, and the JSON that people read and write for them.

Params time_switch_params();

Result<Bytes> encode_time_switch(const Json& setting);

/// Bytes that make no sense come back as {"kind": "unknown", "raw": "..."}.
Json decode_time_switch(ByteView bytes);

}  // namespace signgate::alpha2
