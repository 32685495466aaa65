#pragma once

#include <string>
#include <string_view>

namespace signgate::payload {

/// Makes JSON of what firmware and scripts print for it: nan and None, True, 007, a value left
/// out, a last comma, single quotes, control bytes in a string, padding after a NUL. It guesses no
/// structure, so what is cut short or lacks a comma stays invalid.
std::string repaired_json(std::string_view text);

}  // namespace signgate::payload
