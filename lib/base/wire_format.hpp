#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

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

  Duration time_of(std::size_t bytes) const;

  /// "7E2"
  std::string framing() const;

  /// The same line with a framing such as "8n1" or "8-N-1"; nothing if that is none.
  std::optional<WireFormat> with_framing(std::string_view typed) const;

  bool operator==(const WireFormat&) const = default;
};

}  // namespace signgate
