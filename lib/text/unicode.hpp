#pragma once

#include <string>
#include <string_view>

#include "base/bytes.hpp"

namespace signgate::text {

/// Valid UTF-8 from what people send: UTF-8 or UTF-16 with or without a byte-order mark, or else
/// Windows-1252.
std::string to_utf8(ByteView bytes);

/// Bytes that are not UTF-8 count as Windows-1252.
std::u32string decode(std::string_view utf8);
std::string encode(std::u32string_view characters);

}  // namespace signgate::text
