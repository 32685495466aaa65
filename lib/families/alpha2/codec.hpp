#pragma once

#include <span>
#include <vector>

#include "base/time.hpp"
#include "bus/transaction.hpp"
#include "families/alpha2/address.hpp"

// The frames of the Mitsubishi α2's dedicated protocol.
namespace signgate::alpha2 {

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

}  // namespace signgate::alpha2
