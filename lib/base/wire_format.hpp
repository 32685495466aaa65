#pragma once

#include <fmt/core.h>

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "base/strings.hpp"
#include "base/time.hpp"

namespace signgate {

enum class Parity : char { none = 'N', even = 'E', odd = 'O' };

inline constexpr std::array standard_bauds{110,   300,   600,   1200,   2400,   4800,   9600,
                                           19200, 38400, 57600, 115200, 230400, 460800, 921600};

/// A serial line's settings, and so the time that its bytes take.
struct WireFormat {
  int baud = 9600;
  int data_bits = 8;
  Parity parity = Parity::none;
  int stop_bits = 1;

  Duration time_of(std::size_t bytes) const {
    const int bits = 1 + data_bits + (parity == Parity::none ? 0 : 1) + stop_bits;
    return Duration(1s) * bits * static_cast<Duration::rep>(bytes) / baud;
  }

  /// "7E2"
  std::string framing() const {
    return fmt::format("{}{}{}", data_bits, static_cast<char>(parity), stop_bits);
  }

  /// The same line with a framing such as "8n1" or "8-N-1"; nothing if that is none.
  std::optional<WireFormat> with_framing(std::string_view typed) const {
    std::string wanted = lower(typed);
    std::erase_if(wanted,
                  [](char letter) { return letter == '-' || letter == ',' || letter == ' '; });
    for (const int data : {7, 8}) {
      for (const Parity check : {Parity::none, Parity::even, Parity::odd}) {
        for (const int stop : {1, 2}) {
          const WireFormat candidate{baud, data, check, stop};
          if (lower(candidate.framing()) == wanted) return candidate;
        }
      }
    }
    return std::nullopt;
  }

  bool operator==(const WireFormat&) const = default;
};

}  // namespace signgate
