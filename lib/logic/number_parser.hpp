#pragma once

#include <cstdint>
#include <optional>

#include "base/error.hpp"

// Values as sensors, PLCs and people spell them.
namespace signgate::logic {

/// Besides what as_number() takes: "500,20", "1,234.5", "16#FF" and "20.6 °C". What a 32-bit
/// float adds to 23.1 is dropped. The error is bad_payload for a spelling that could mean two
/// things, and unsupported for what is no number at all.
Result<double> read_measurement(std::string_view text);

/// A whole number of up to 64 bits, in two's complement.
std::optional<std::uint64_t> read_bits(std::string_view text);

/// Such as "nan", "unknown" and "None".
bool is_word_for_no_value(std::string_view text);

/// Sensors report a fault with the largest number that they have.
bool is_number_for_no_value(double number);

/// A PLC leaves the rest of an older, longer string behind the NUL.
inline std::string_view up_to_nul(std::string_view text) { return text.substr(0, text.find('\0')); }

}  // namespace signgate::logic
