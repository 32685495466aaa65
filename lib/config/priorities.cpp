#include "config/priorities.hpp"

#include "base/scalar.hpp"
#include "config/section.hpp"

namespace signgate::config {

Priorities Priorities::read(const Section& table) {
  constexpr std::size_t most_ranks = 256;
  Priorities read;
  const NodePtr node = table.node("priorities");
  if (!node) return read;
  if (node->entries.empty() || node->entries.size() > most_ranks) {
    table.error("priorities", "priorities maps up to {} words, as in {{Errors: high, Log: off}}",
                most_ranks);
    return read;
  }
  const Param key = choice("priority", "", to_words(priority_names)).or_word("off");
  for (const Node::Entry& entry : node->entries) {
    const auto word =
        table.diagnostics().checked(entry.value->at, read_param(key, entry.value->scalar));
    if (!word) continue;
    Rank& rank = read.ranks_.emplace_back(Rank{entry.name, {}, read_range(entry.name)});
    if (*word != "off") rank.priority = priority_named(text_of(*word));
  }
  return read;
}

const Priorities::Rank* Priorities::find(std::string_view word) const {
  static const std::array<Rank, 4> own{{{"low", Priority::low},
                                        {"medium", Priority::medium},
                                        {"high", Priority::high},
                                        {"emergency", Priority::emergency}}};
  for (const Rank& rank : ranks_) {
    if (same_value(rank.name, word)) return &rank;
  }
  const auto number = read_number(word);
  for (const Rank& rank : ranks_) {
    if (number && rank.range && *number >= rank.range->first && *number <= rank.range->second)
      return &rank;
  }
  if (const auto index = index_named(own, lower(trim(word)))) return &own.at(*index);
  const auto rest = index_named(ranks_, "default");
  return rest ? &ranks_[*rest] : nullptr;
}

std::string Priorities::line_with(const Words& words, Priority priority) const {
  Words entries;
  entries.reserve(ranks_.size() + words.size());
  for (const Rank& rank : ranks_)
    entries.push_back(
        fmt::format("{}: {}", as_yaml(rank.name), rank.priority ? name_of(*rank.priority) : "off"));
  for (const std::string& word : words)
    entries.push_back(fmt::format("{}: {}", as_yaml(word), name_of(priority)));
  return "priorities: {" + join(entries) + "}";
}

}  // namespace signgate::config
