#pragma once

#include <vector>

#include "base/error.hpp"
#include "bus/transaction.hpp"

// The messages of the ALD118 protocol.
namespace signgate::ald118 {

enum class Display { stored, transient, scrolling };

inline constexpr int brightest = 63;
inline constexpr int red_row = 0x40;
inline constexpr int green_row = 0x80;
/// A message's length is one byte: 7 + frames x rows + characters must fit it.
inline constexpr int string_overhead = 7;
inline constexpr int longest_body = 255;

/// Message 1's content.
struct Setup {
  int frames = 1;
  std::vector<int> durations;  // of each screen, in milliseconds

  bool operator==(const Setup&) const = default;
};

/// Message 2's content.
struct String {
  int font = 0;
  Bytes characters;
  Bytes colors;  // one for each row of each frame

  bool operator==(const String&) const = default;
};

/// Where a bitmap row is, in the display's own numbering.
struct RowPlace {
  Display display;
  int screen;
  int frame;
  int row;
};

struct Row {
  int color = 0;
  Bytes bits;

  bool operator==(const Row&) const = default;
};

/// The bodies of requests, from the message's number on.
namespace body {
Bytes configure(Display display, int width, int height, const Setup& setup);
Bytes load_string(Display display, int screen, int frames, const String& string);
Bytes load_row(const RowPlace& place, const Row& row);
Bytes start(Display display);
Bytes stop();
Bytes read_configuration();
Bytes read_string(Display display, int screen);
Bytes read_row(const RowPlace& place);
Bytes read_firmware();
}  // namespace body

Bytes encode(int address, ByteView body);
/// A NAK asks for the request again. Any display answers address 0.
bus::Matcher reply_to(int address, ByteView body);

/// What lies between the return code and the ACK.
Result<Bytes> decode_reply(ByteView frame);
/// Whether it is return code 1.
bool is_out_of_bounds(const Error& error);

struct Configuration {
  int width = 0;
  int height = 0;
  int frames = 0;
  std::vector<int> stored;  // each screen's duration
  std::vector<int> transient;
};
Result<Configuration> decode_configuration(ByteView data);

struct Limits {
  int protocol = 1;
  int frames_per_screen = 2;
  int stored_frames = 8;
  int transient_frames = 8;
  int string_length = 32;
  int scroll_length = 200;
  std::string version;
};
Result<Limits> decode_limits(ByteView data);

/// Nothing for a screen that holds no string.
Result<std::optional<String>> decode_string(ByteView data);
Result<Row> decode_row(ByteView data);

}  // namespace signgate::ald118
