#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/error.hpp"
#include "bus/transaction.hpp"
#include "families/alpha_industrial/model.hpp"

// The frames of the Alpha Industrial and InView protocol.
namespace signgate::alpha_industrial {

using Word = std::uint16_t;

inline constexpr int add_register = 100;
inline constexpr int remove_register = 101;
inline constexpr int queue_register = 102;  // writing it triggers a priority message
inline constexpr int queue_length = 64;
inline constexpr int most_registers_written = 60;
inline constexpr ByteView heartbeat_frame = ":00\r\n";

namespace control {
enum class Function { trigger = 1, add = 2, remove = 3 };

/// Slot -1 stands for all.
Bytes message(Function function, int slot, int address);
Bytes number(int variable, int value, int address);
/// `text` is printable ASCII without '"'.
Bytes text(int variable, std::string_view text, int address);
}  // namespace control

namespace modbus {
Bytes read(int address, int first, int count);
Bytes write_one(int address, int target, Word value);
Bytes write_many(int address, int first, std::span<const Word> values);

/// Finds the reply or the exception that belongs to this request.
bus::Matcher reply_to(ByteView request);
/// The registers in a reply, if it has any; an error for an exception.
Result<std::vector<Word>> decode_reply(ByteView frame);

/// How many registers a request reads, if it is a read.
std::optional<int> registers_asked(ByteView frame);

struct Write {
  int first = 0;
  std::vector<Word> values;
};
/// What a request writes, if it is a write.
std::optional<Write> decode_write(ByteView frame);
}  // namespace modbus

/// The packets that function 01 carries, from SOH to EOT.
namespace packet {
Bytes message(int slot, int priority, ByteView body);
Bytes clear_memory();
Bytes partition(int size);
Bytes time(int hour, int minute, bool twelve_hour);
Bytes date(int year, int month, int day);
Bytes weekday(int days_since_sunday);
Bytes new_address(int old_address, int address);
/// What a function 01 frame does to the signs' memory, for those who overhear it.
std::optional<int> slot_loaded_by(ByteView frame);
std::optional<int> partition_set_by(ByteView frame);
}  // namespace packet

/// Function 01 around a packet.
Bytes function_01_frame(int address, ByteView packet, const Framing& framing = {});
Bytes switch_heartbeat(bool enabled);

}  // namespace signgate::alpha_industrial
