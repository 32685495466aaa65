#pragma once

#include "base/strings.hpp"

namespace signgate {

bool has_wildcard(std::string_view filter);

/// Whether a broker would accept it in a SUBSCRIBE.
bool is_valid_filter(std::string_view filter);

/// Whether a broker would accept it in a PUBLISH.
inline bool is_topic_name(std::string_view topic) {
  return is_valid_filter(topic) && !has_wildcard(topic);
}

/// Whether `filter` matches `topic`. If that is a filter too: every topic that it matches.
bool filter_covers(std::string_view filter, std::string_view topic);

/// Whether there is a topic that both match.
bool filters_overlap(std::string_view first, std::string_view second);
/// What each wildcard of the filter stands for in a topic that it matches.
Words wildcard_levels(std::string_view filter, std::string_view topic);
/// The filter with these in place of its first wildcards.
std::string with_wildcards_filled(std::string_view filter, const Words& levels);

/// The narrowest filter that covers both.
std::string filter_covering(std::string_view first, std::string_view second);

}  // namespace signgate
