#include "families/alpha2/codec.hpp"

#include "device/common_commands.hpp"
#include "text/unicode.hpp"

namespace signgate::alpha2 {
namespace {

constexpr int stx = 0x02;
constexpr int etx = 0x03;
constexpr int format_a = 0x40;
constexpr int format_b = 0x41;
constexpr int nak = 0x15;
constexpr int sum_error = 1;
constexpr int room_in_frame = 250 - 4;  // after format, station, command and count

constexpr int read_command = 0x00;
constexpr int read_clock_command = 0x20;
constexpr int read_display_command = 0x30;

Bytes frame_b(int station, int command, const Bytes& data) {
  const Bytes counted = bytes_of({format_b, station, command}) + data;
  const int sum = sum_of(counted);
  return bytes_of({stx, static_cast<int>(counted.size())}) + counted +
         bytes_of({etx, sum, sum >> 8});
}

Bytes bytes_for(const Address& address) {
  return bytes_of({address.code, address.number, address.number >> 8});
}

bool sum_is_right(ByteView frame) {
  const int sum = sum_of(frame.substr(2, frame.size() - 5));
  return frame.ends_with(bytes_of({etx, sum, sum >> 8}));
}

/// `order` names each byte: y and Y the year's low and high, o month, d day, w weekday, h, m, s,
/// t status and a adjustment.
std::optional<ClockReading> clock_in_order(ByteView data, std::string_view order) {
  const auto at = [&](char name) { return byte_at(data, order.find(name)); };
  const auto date =
      device::read_date(fmt::format("{}-{}-{}", at('Y') << 8 | at('y'), at('o'), at('d')));
  const int adjust = at('a') < 128 ? at('a') : at('a') - 256;
  if (!date || date->weekday != at('w') || at('h') > 23 || at('m') > 59 || at('s') > 59 ||
      (at('t') > 1 && at('t') != 0xFF) || adjust < -41 || adjust > 83) {
    return std::nullopt;
  }
  return ClockReading{
      {date->year, date->month, date->day, date->weekday, at('h'), at('m'), at('s')},
      at('t'),
      adjust};
}

}  // namespace

Bytes line_check(int station) { return bytes_of({stx, 3, format_a, station, 0x05}); }

Bytes read(int station, std::span<const Address> addresses) {
  Bytes data = bytes_of({static_cast<int>(addresses.size())});
  for (const Address& address : addresses) data += bytes_for(address);
  return frame_b(station, read_command, data);
}

Bytes write(int station, std::span<const Assignment> assignments) {
  Bytes data = bytes_of({static_cast<int>(assignments.size())});
  for (const Assignment& assignment : assignments)
    data += bytes_for(assignment.address) + assignment.value;
  return frame_b(station, 0x01, data);
}

Bytes run(int station, bool running) { return frame_b(station, 0x10, bytes_of({running ? 1 : 0})); }

Bytes read_clock(int station) { return frame_b(station, read_clock_command, ""); }

Bytes write_clock(int station, const LocalTime& time, int adjust) {
  return frame_b(station, 0x21,
                 bytes_of({time.year, time.year >> 8, time.month, time.day, time.hour, time.minute,
                           time.second, adjust}));
}

Bytes read_display(int station) { return frame_b(station, read_display_command, ""); }

std::size_t fitting(std::span<const Address> addresses) {
  std::size_t count = 0;
  for (int reply = 0; count < std::min<std::size_t>(addresses.size(), room_in_frame / 3) &&
                      (reply += addresses[count].size()) <= room_in_frame;)
    ++count;
  return count;
}

std::size_t fitting(std::span<const Assignment> assignments) {
  std::size_t count = 0;
  for (int used = 0; count < assignments.size() &&
                     (used += 3 + assignments[count].address.size()) <= room_in_frame;)
    ++count;
  return count;
}

bus::Matcher reply_to(ByteView request, std::optional<int> data_size) {
  const int station = byte_at(request, 3);
  const int command = byte_at(request, 2) == format_b ? byte_at(request, 4) : -1;
  const bool has_data =
      command == read_command || command == read_clock_command || command == read_display_command;
  Bytes data_header = bytes_of({format_b, station, command});
  if (command == read_command) data_header += request[5];
  return [=, acknowledgement = bytes_of({stx, 3, format_a, station, 0x06})](ByteView received) {
    using enum bus::Match::Verdict;
    for (; received.size() >= 5; received.remove_prefix(1)) {
      if (received[0] != stx || byte_at(received, 3) != station) continue;
      if (!has_data && received.starts_with(acknowledgement))
        return bus::Match::reply(acknowledgement);
      const int length = byte_at(received, 1);
      if (length == 4 && (received[2] == format_a || received[2] == format_b) &&
          received[4] == nak && received.size() >= 6) {
        return bus::Match{received[5] == sum_error ? send_again : reply,
                          Bytes(received.substr(0, 6))};
      }
      if (!has_data || !received.substr(2).starts_with(data_header) || length < 4) continue;
      // Data may hold any byte, so from here on only the length counts.
      const ByteView frame = received.substr(0, length + 5);
      const bool complete = std::ssize(frame) == length + 5;
      // Another length is believed only with a good sum.
      if (data_size && length != 4 + *data_size && !(complete && sum_is_right(frame))) continue;
      if (!complete) break;
      return bus::Match{sum_is_right(frame) ? reply : send_again, Bytes(frame)};
    }
    return bus::Match{};
  };
}

Result<Bytes> decode_reply(ByteView frame) {
  if (frame.size() == 5) return Bytes();
  if (frame.size() > 6) return Bytes(frame.substr(5, frame.size() - 8));
  constexpr std::array meanings{"not in the manual",
                                "sum check error",
                                "protocol error: the length or the command is wrong",
                                "device error: an address or value is out of range or not set up, "
                                "or the cassette is write-protected",
                                "remote error: it cannot run or stop; check its program",
                                "the date or time is invalid"};
  const std::size_t code = byte_at(frame, 5);
  return fail(ErrorCode::device_error, "error {:02X}: {}", code,
              meanings.at(code < meanings.size() ? code : 0));
}

std::optional<ClockReading> decode_clock(ByteView data) {
  if (data.size() == 11) data.remove_prefix(1);
  if (data.size() != 10) return std::nullopt;
  for (const char* order : {"yYodhmstwa", "tyYodwhmsa", "tyYodhmswa", "yYodhmsatw"}) {
    if (const auto reading = clock_in_order(data, order)) return reading;
  }
  return std::nullopt;
}

std::optional<std::vector<std::string>> decode_display(ByteView data) {
  constexpr std::size_t columns = 12;
  if (data.size() == 49 || data.size() == 97) data.remove_prefix(1);
  if (data.size() != 48 && data.size() != 96) return std::nullopt;
  const std::size_t unit = data.size() / 48;
  std::u32string characters;
  for (std::size_t at = 0; at < data.size(); at += unit) {
    const int code = byte_at(data, at) | (unit == 2 ? byte_at(data, at + 1) << 8 : 0);
    if (code > 0xFF && (code < 0x400 || code > 0x45F)) return std::nullopt;
    characters += code < 0x20 ? U' ' : static_cast<char32_t>(code);
  }
  std::vector<std::string> lines;
  for (std::size_t at = 0; at < characters.size(); at += columns)
    lines.push_back(text::encode(characters.substr(at, columns)));
  return lines;
}

}  // namespace signgate::alpha2
