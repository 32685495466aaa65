#pragma once

#include "base/error.hpp"
#include "bus/transaction.hpp"

// The frames of the London Electronics Titan protocol.
namespace signgate::titan {

enum class Code {
  contacts = 0x01,
  bounds = 0x02,
  switches = 0x03,
  inventory = 0x04,
  identity = 0x30,
  channel = 0x31,
  read_rs485 = 0x42,
  write_rs485 = 0x43,
  read_rs232 = 0x44,
  write_rs232 = 0x45,
  reload_nvram = 0x48,
  write_nvram = 0x49,
  reboot = 0x4A,
  load_defaults = 0x4B,
  clear = 0x60,
  delete_stored = 0x65,
  display = 0x99,
  store = 0x9A,
  read_stored = 0x9B,
  show_stored = 0x9C,
};

inline constexpr int broadcast_address = 0;
inline constexpr int all_contacts = 0x10;
inline constexpr int too_long_error = 0x9005;

struct Request {
  Code code;
  int sub = 0;
  Bytes data;  // as it stands in the frame
  bool beep = false;
};

Bytes encode(int address, const Request& request);

/// What the manual leaves open about a sign's replies, and its first ones tell.
struct ReplyShape {
  std::optional<std::size_t> check_characters;  // after the data
  bool short_contacts = true;                   // a contact value may be one digit
};

bus::Matcher reply_to(int address, const Request& request, const ReplyShape& shape = {});
std::size_t longest_reply_to(const Request& request);
/// The number of check characters after the data, for a reply whose data has a fixed length.
std::size_t check_characters_in(ByteView frame, const Request& request);

/// Whether the sign ignored the command, as its port is locked.
bool is_locked(ByteView frame);
/// The code of the error that a reply reports.
std::optional<int> error_in(ByteView frame);

/// A reply's data, with the check characters if the sign sends them; or its error in words.
Result<Bytes> decode_reply(ByteView frame);

}  // namespace signgate::titan
