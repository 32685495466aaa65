#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/json_fwd.hpp"

namespace signgate {

inline constexpr std::size_t max_payload_size = 256 * 1024;
inline constexpr std::size_t max_batch_size = 2048 * 1024;  // of a payload that paths pick from
inline constexpr int max_nesting = 64;

/// Refuses what is too large or too deep before it builds anything.
Result<Json> parse_json(std::string_view text, std::size_t limit = max_payload_size);

Error too_large(std::size_t limit);

/// Never throws: bytes that are not UTF-8 are replaced.
std::string dump(const Json& json, int indent = -1);

/// The same for a string, for documents that are too large to build as a tree first.
void append_quoted(std::string& json, std::string_view text);

/// A string as it is; anything else as JSON.
std::string text_of(const Json& json);

Json to_json(const Error& error);

}  // namespace signgate
