#include "text/unicode.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <array>
#include <memory>

#include "base/strings.hpp"

namespace signgate::text {
namespace {

char32_t from_windows_1252(int byte) {
  constexpr std::u32string_view from_80 = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  return byte >= 0x80 && byte < 0xA0 ? from_80[byte - 0x80] : static_cast<char32_t>(byte);
}

std::u32string decode_utf16(ByteView bytes, bool big_endian) {
  const std::size_t high = big_endian ? 0 : 1;
  std::u32string characters;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const char32_t unit = byte_at(bytes, at + high) << 8 | byte_at(bytes, at + 1 - high);
    if (unit >> 10 == 0x37 && !characters.empty() && characters.back() >> 10 == 0x36) {
      characters.back() = 0x10000 + ((characters.back() & 0x3FF) << 10 | (unit & 0x3FF));
    } else {
      characters += unit;
    }
  }
  return characters;
}

/// Without a byte-order mark, UTF-16 shows by a NUL beside each of its first letters.
bool has_nuls_at(ByteView bytes, std::size_t offset) {
  return bytes.size() >= 4 && bytes.size() % 2 == 0 && bytes[offset] == 0 &&
         bytes[offset + 2] == 0 && bytes[1 - offset] != 0 && bytes[3 - offset] != 0;
}

bool is_unicode(ByteView bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
         (bytes.find('\0') == ByteView::npos && is_utf8(bytes));
}

struct Character {
  utf8proc_int32_t code = 0;
  utf8proc_ssize_t size = 0;  // in bytes; not positive if they are no UTF-8
};

Character first_character(std::string_view utf8) {
  Character first;
  first.size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(utf8.data()),
                                static_cast<utf8proc_ssize_t>(utf8.size()), &first.code);
  return first;
}

std::string mapped(std::string_view utf8, int options) {
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(utf8.data()),
                                             static_cast<utf8proc_ssize_t>(utf8.size()), &result,
                                             static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owned(result, std::free);
  return size < 0 ? std::string(utf8) : std::string(reinterpret_cast<const char*>(result), size);
}

}  // namespace

std::string to_utf8(ByteView bytes) {
  if (bytes.starts_with("\xFF\xFE")) return encode(decode_utf16(bytes.substr(2), false));
  if (bytes.starts_with("\xFE\xFF")) return encode(decode_utf16(bytes.substr(2), true));
  if (has_nuls_at(bytes, 1)) return encode(decode_utf16(bytes, false));
  if (has_nuls_at(bytes, 0)) return encode(decode_utf16(bytes, true));
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return is_utf8(bytes) ? std::string(bytes) : encode(decode(bytes));
}

Result<std::string> to_utf8(ByteView bytes, const std::string& encoding) {
  if (encoding.empty()) return to_utf8(bytes);
  // Strict Shift JIS has a yen sign in place of the backslash, which would break every \n.
  const bool is_shift_jis = contains(Words{"shift_jis", "shift-jis", "sjis"}, lower(encoding));
  iconv_t opened = iconv_open("UTF-8", is_shift_jis ? "cp932" : encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    return fail(ErrorCode::unsupported,
                "there is no encoding {}; give one such as windows-1250, cp850 or gbk",
                quote(encoding));
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  if (is_unicode(bytes)) return to_utf8(bytes);
  Bytes input(bytes);
  std::string utf8(4 * input.size() + 8, '\0');
  char* from = input.data();
  char* to = utf8.data();
  std::size_t unread = input.size();
  std::size_t room = utf8.size();
  iconv(opened, &from, &unread, &to, &room);
  iconv(opened, nullptr, nullptr, &to, &room);
  utf8.resize(utf8.size() - room);
  if (unread == 0) return utf8;
  return bad_payload("line {} is not in {}", std::ranges::count(utf8, '\n') + 1, quote(encoding));
}

bool is_utf8(ByteView bytes) {
  while (!bytes.empty()) {
    const auto size = byte_at(bytes, 0) < 0x80 ? 1 : first_character(bytes).size;
    if (size <= 0) return false;
    bytes.remove_prefix(size);
  }
  return true;
}

bool is_ascii(ByteView bytes) {
  return std::ranges::all_of(bytes, [](unsigned char unit) { return unit < 0x80; });
}

std::string composed(std::string_view utf8) { return mapped(utf8, UTF8PROC_COMPOSE); }

std::string case_folded(std::string_view utf8) {
  // Only the letters beyond ASCII go through the tables, which are slow.
  const auto is_plain = [](unsigned char unit) { return unit < 0x80; };
  std::string folded;
  while (!utf8.empty()) {
    std::size_t plain = std::ranges::find_if_not(utf8, is_plain) - utf8.begin();
    if (plain == utf8.size()) return folded + lower(utf8);
    const std::size_t end = std::find_if(utf8.begin() + plain, utf8.end(), is_plain) - utf8.begin();
    if (plain > 0) --plain;  // an accent may belong to the letter before
    folded += lower(utf8.substr(0, plain));
    folded += mapped(utf8.substr(plain, end - plain),
                     UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD);
    utf8.remove_prefix(end);
  }
  return folded;
}

std::string clipped(std::string_view utf8, std::size_t most) {
  constexpr std::u32string_view cut_mark = U"...";
  if (utf8.size() <= most) return std::string(utf8);
  std::u32string characters = decode(utf8);
  if (characters.size() > most)
    characters.replace(most - cut_mark.size(), std::u32string::npos, cut_mark);
  return encode(characters);
}

std::u32string decode(std::string_view utf8) {
  std::u32string characters;
  while (!utf8.empty()) {
    const auto [character, size] = first_character(utf8);
    characters += size > 0 ? static_cast<char32_t>(character) : from_windows_1252(byte_at(utf8, 0));
    utf8.remove_prefix(size > 0 ? size : 1);
  }
  return characters;
}

std::string encode(std::u32string_view characters) {
  std::string utf8;
  for (const char32_t character : characters) {
    const auto code = static_cast<utf8proc_int32_t>(character);
    std::array<utf8proc_uint8_t, 4> units{};
    const auto size =
        utf8proc_encode_char(utf8proc_codepoint_valid(code) ? code : 0xFFFD, units.data());
    for (utf8proc_ssize_t unit = 0; unit < size; ++unit) utf8 += static_cast<char>(units[unit]);
  }
  return utf8;
}

}  // namespace signgate::text
