#pragma once

#include "base/bytes.hpp"
#include "base/error.hpp"

namespace signgate::text {

/// Valid UTF-8 from what people send: UTF-8 or UTF-16 with or without a byte-order mark, or else
/// Windows-1252.
std::string to_utf8(ByteView bytes);

/// From a code page by its iconv name, such as "windows-1250", unless the bytes have since been
/// saved as Unicode. An error names the first bad line.
Result<std::string> to_utf8(ByteView bytes, const std::string& encoding);
bool is_utf8(ByteView bytes);
bool is_ascii(ByteView bytes);

/// With one spelling for each letter, whichever keyboard it was typed on (NFC).
std::string composed(std::string_view utf8);
/// The same without case, for searching.
std::string case_folded(std::string_view utf8);

/// At most so many characters, with a mark where it was cut.
std::string clipped(std::string_view utf8, std::size_t most);

/// Bytes that are not UTF-8 count as Windows-1252.
std::u32string decode(std::string_view utf8);
std::string encode(std::u32string_view characters);

}  // namespace signgate::text
