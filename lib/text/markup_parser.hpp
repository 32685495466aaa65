#pragma once

#include "base/error.hpp"
#include "text/markup.hpp"

namespace signgate::text {

inline constexpr std::size_t max_markup_size = 4096;

/// Reads the language of docs/reference/markup.md.
Result<Markup> parse_markup(std::string_view source);

/// Markup that shows exactly this text: line breaks are kept, and nothing else has a meaning.
std::string escape_markup(std::string_view text);

/// Whether plain text has tags or variables in it, which its writer may have meant to work.
bool looks_like_markup(std::string_view text);

}  // namespace signgate::text
