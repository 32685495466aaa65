#pragma once

#include "base/strings.hpp"
#include "bus/transaction.hpp"

// Packets of the standard Alpha protocol. Each carries one command, with a checksum.
namespace signgate::alpha_classic {

inline constexpr int broadcast_address = 0;

/// The sum of STX, the command with its data, and ETX.
Bytes checksum_of(ByteView command);
Bytes packet(int address, ByteView command);
/// The bytes in a packet before its command.
inline constexpr std::size_t header_size = 10;

/// A reply starts with the matching write command and the label, such as "E*" for "F*".
bus::Matcher reply_to(ByteView read);
ByteView data_in(ByteView reply);

/// What the error register complains of.
Words complaints_in(ByteView error_register);

}  // namespace signgate::alpha_classic
