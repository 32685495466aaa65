#include "text/transliteration.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <array>
#include <cstdint>
#include <vector>

#include "base/strings.hpp"
#include "text/unicode.hpp"

namespace signgate::text {
namespace {

constexpr char32_t first_greek = 0x370;
constexpr char32_t last_cyrillic = 0x4FF;

/// Asks glibc, whose table is that of the C locale, which the gateway never leaves.
Words read_spellings() {
  Words spellings;
  iconv_t converter = iconv_open("ASCII//TRANSLIT", "UTF-8");
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return spellings;
  for (char32_t letter = first_greek; letter <= last_cyrillic; ++letter) {
    std::string utf8 = encode(std::u32string(1, letter));
    std::array<char, 16> ascii{};
    char* in = utf8.data();
    char* out = ascii.data();
    std::size_t in_left = utf8.size();
    std::size_t out_left = ascii.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    std::string& spelling =
        spellings.emplace_back(in_left == 0 ? std::string(ascii.data(), out) : "?");
    // Its marks for going back to Cyrillic only get in a reader's way.
    std::erase_if(spelling, [](char mark) { return mark == '`' || mark == '\''; });
  }
  iconv_close(converter);
  return spellings;
}

}  // namespace

bool is_transliterated(char32_t character) {
  return character >= first_greek && character <= last_cyrillic;
}

std::optional<std::u32string> in_latin_letters(std::u32string_view text, std::size_t at) {
  if (!is_transliterated(text[at])) return std::nullopt;
  static const Words spellings = read_spellings();
  if (spellings.empty()) return std::nullopt;
  std::string spelling = spellings.at(text[at] - first_greek);
  // "Жук" is "Zhuk", and "ЖУК" is "ZHUK".
  if (spelling.size() > 1 && at + 1 < text.size() &&
      utf8proc_category(static_cast<utf8proc_int32_t>(text[at + 1])) == UTF8PROC_CATEGORY_LL)
    spelling = spelling[0] + lower(spelling.substr(1));
  return decode(spelling);
}

}  // namespace signgate::text
