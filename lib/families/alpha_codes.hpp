#pragma once

#include <fmt/core.h>

#include "base/bytes.hpp"
#include "text/markup.hpp"

// The codes that the classic and the Industrial Alpha protocols have in common. Hold times,
// alignment, calls and double height look alike but mean otherwise, so each family has its own.
// Only encoders include this: a simulator that did could not find a mistake in it.
namespace signgate::alpha_codes {

inline constexpr ByteView standard_fonts = "31569898";  // in the order of text::Font
inline constexpr ByteView standard_colors = "123";      // in the order of text::Color
inline constexpr ByteView hold_mode = "b";
inline constexpr ByteView rotate_mode = "a";
inline constexpr char call_time = '\x13';

inline Bytes mode_field(text::Position position, ByteView mode) {
  constexpr ByteView positions = " \" &0";  // in the order of text::Position
  return Bytes{'\x1B', positions[static_cast<std::size_t>(position)]}.append(mode);
}

inline Bytes font(text::Font font, ByteView codes = standard_fonts) {
  return {'\x1A', codes[static_cast<std::size_t>(font)]};
}

inline Bytes color(text::Color color, ByteView codes = standard_colors) {
  return {'\x1C', codes[static_cast<std::size_t>(color)]};
}

inline Bytes flash(bool on) { return {'\x07', on ? '1' : '0'}; }
inline Bytes wide(bool on) { return on ? "\x12" : "\x11"; }
inline Bytes double_wide(bool on) { return {'\x1D', '1', on ? '1' : '0'}; }

/// By its place in text::date_formats.
inline Bytes call_date(int format) { return {'\x0B', static_cast<char>('0' + format)}; }

/// In seven bits.
inline Bytes character(int code) {
  return code < 0x80 ? bytes_of({code}) : bytes_of({0x08, code - 0x60});
}

// Special functions, from their command code on.

inline Bytes clear_memory() { return "E$"; }
inline Bytes set_address(int address) { return fmt::format("E7{:02X}", address); }
inline Bytes set_time(int hour, int minute) { return fmt::format("E {:02}{:02}", hour, minute); }
inline Bytes set_time_format(bool twelve_hour) { return twelve_hour ? "E'S" : "E'M"; }
inline Bytes set_weekday(int days_since_sunday) {
  return fmt::format("E&{}", days_since_sunday + 1);
}

inline Bytes set_date(int year, int month, int day) {
  return fmt::format("E;{:02}{:02}{:02}", month, day, year % 100);
}

}  // namespace signgate::alpha_codes
