#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace signgate::text {

/// Whether it is Greek or Cyrillic.
bool is_transliterated(char32_t character);

/// The Latin spelling of the Greek or Cyrillic letter at that place in the text.
std::optional<std::u32string> in_latin_letters(std::u32string_view text, std::size_t at);

}  // namespace signgate::text
