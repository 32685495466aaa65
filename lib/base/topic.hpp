#pragma once

#include <string>
#include <string_view>

namespace signgate {

bool has_wildcard(std::string_view filter);

/// Whether a broker would accept it in a SUBSCRIBE.
bool is_valid_filter(std::string_view filter);

/// Whether `filter` matches the topic; given another filter, whether it matches all that one does.
bool filter_covers(std::string_view filter, std::string_view topic);

/// The narrowest filter that covers both.
std::string filter_covering(std::string_view first, std::string_view second);

}  // namespace signgate
