#pragma once

#include <string_view>

namespace signgate {

bool has_wildcard(std::string_view filter);

/// Whether a broker would accept it in a SUBSCRIBE.
bool is_valid_filter(std::string_view filter);

/// Whether `filter` matches the topic; given another filter, whether it matches all that one does.
bool filter_covers(std::string_view filter, std::string_view topic);

}  // namespace signgate
