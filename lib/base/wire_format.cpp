#include "base/wire_format.hpp"

#include <fmt/core.h>

#include "base/strings.hpp"

namespace signgate {

Duration WireFormat::time_of(std::size_t bytes) const {
  const int bits = 1 + data_bits + (parity == Parity::none ? 0 : 1) + stop_bits;
  return Duration(1s) * bits * static_cast<Duration::rep>(bytes) / baud;
}

std::string WireFormat::framing() const {
  return fmt::format("{}{}{}", data_bits, static_cast<char>(parity), stop_bits);
}

std::optional<WireFormat> WireFormat::with_framing(std::string_view typed) const {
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

}  // namespace signgate
