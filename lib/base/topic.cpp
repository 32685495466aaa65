#include "base/topic.hpp"

namespace signgate {

bool has_wildcard(std::string_view filter) {
  return filter.find_first_of("+#") != std::string_view::npos;
}

bool is_valid_filter(std::string_view filter) {
  const auto is_control = [](unsigned char byte) { return byte < 0x20 || byte == 0x7F; };
  if (filter.empty() || filter.size() > 1024 || std::ranges::any_of(filter, is_control))
    return false;
  const Words levels = split(filter, '/');
  return std::ranges::all_of(levels, [&](const std::string& level) {
    return !has_wildcard(level) || level == "+" || (level == "#" && &level == &levels.back());
  });
}

bool filter_covers(std::string_view filter, std::string_view topic) {
  if (topic.starts_with('$') && !filter.starts_with('$')) return false;
  while (filter != "#") {
    const std::size_t filter_end = filter.find('/');
    const std::size_t topic_end = topic.find('/');
    const std::string_view wanted = filter.substr(0, filter_end);
    const std::string_view level = topic.substr(0, topic_end);
    if (wanted == "+" ? level == "#" : wanted != level) return false;
    if (filter_end == std::string_view::npos) return topic_end == std::string_view::npos;
    filter.remove_prefix(filter_end + 1);
    if (topic_end == std::string_view::npos) return filter == "#";
    topic.remove_prefix(topic_end + 1);
  }
  return true;
}

Words wildcard_levels(std::string_view filter, std::string_view topic) {
  const Words wanted = split(filter, '/');
  Words levels = split(topic, '/');
  levels.resize(std::max(levels.size(), wanted.size()));
  Words matched;
  for (std::ptrdiff_t at = 0; at < std::ssize(wanted); ++at) {
    if (wanted[at] == "+") matched.push_back(levels[at]);
    if (wanted[at] == "#") matched.push_back(join({levels.begin() + at, levels.end()}, "/"));
  }
  return matched;
}

std::string with_wildcards_filled(std::string_view filter, const Words& levels) {
  Words filled = split(filter, '/');
  auto next = levels.begin();
  for (std::string& level : filled) {
    if (!has_wildcard(level) || next == levels.end()) continue;
    level = *next;
    ++next;
  }
  return join(filled, "/");
}

std::string filter_covering(std::string_view first, std::string_view second) {
  const Words a = split(first, '/');
  const Words b = split(second, '/');
  Words both;
  for (std::size_t level = 0; level < std::max(a.size(), b.size()); ++level) {
    if (level >= a.size() || level >= b.size() || a[level] == "#" || b[level] == "#") {
      both.emplace_back("#");
      break;
    }
    both.push_back(a[level] == b[level] ? a[level] : "+");
  }
  return join(both, "/");
}

bool filters_overlap(std::string_view first, std::string_view second) {
  const Words ours = split(first, '/');
  const Words theirs = split(second, '/');
  for (std::size_t at = 0; at < std::max(ours.size(), theirs.size()); ++at) {
    if ((at < ours.size() && ours[at] == "#") || (at < theirs.size() && theirs[at] == "#"))
      return true;
    if (at >= ours.size() || at >= theirs.size()) return false;
    if (ours[at] != theirs[at] && ours[at] != "+" && theirs[at] != "+") return false;
  }
  return true;
}

}  // namespace signgate
