#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace signgate {

using Json = nlohmann::json;

inline constexpr std::size_t max_payload_size = 256 * 1024;
inline constexpr int max_nesting = 64;

/// Refuses what is too large or too deep before it builds anything.
Result<Json> parse_json(std::string_view text);

/// Never throws: bytes that are not UTF-8 are replaced.
std::string dump(const Json& json, int indent = -1);

/// A string as it is; anything else as JSON.
std::string text_of(const Json& json);

Json to_json(const Error& error);

}  // namespace signgate
