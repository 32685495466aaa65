#include "state/unclaimed_rows.hpp"

#include "base/json.hpp"
#include "base/strings.hpp"
#include "logic/records.hpp"

namespace signgate::state {
namespace {

constexpr std::string_view unclaimed_prefix = "unclaimed/";
constexpr std::size_t most_unclaimed = 100'000;

}  // namespace

bool UnclaimedRows::take_row(const std::string& key, const std::string& document) {
  if (!key.starts_with(unclaimed_prefix)) return false;
  constexpr std::int64_t latest = 7'000'000'000'000;
  const Json row = Json::parse(document);
  const WallTime since =
      from_unix_milliseconds(std::clamp<std::int64_t>(row.at("since"), 0, latest));
  rows_[key.substr(unclaimed_prefix.size())] = {since, dump(row.at("document"))};
  return true;
}

UnclaimedRows::Documents UnclaimedRows::starting_with(const std::string& prefix) const {
  Documents documents;
  for (auto row = rows_.lower_bound(prefix); row != rows_.end() && row->first.starts_with(prefix);
       ++row)
    documents[row->first] = row->second.document;
  return documents;
}

void UnclaimedRows::keep(const std::string& key, const std::string& document, Changes& changes) {
  const Json parsed = Json::parse(document, nullptr, false);
  if (rows_.contains(key) || rows_.size() >= most_unclaimed || !parsed.is_object()) return;
  const WallTime since = clock_.record(clock_.now()).written;
  rows_[key] = {since, document};
  changes[std::string(unclaimed_prefix) + key] =
      dump({{"since", unix_milliseconds(since)}, {"document", parsed}});
}

void UnclaimedRows::remove(const std::string& key, Changes& changes) {
  if (rows_.contains(key)) changes[std::string(unclaimed_prefix) + key] = std::nullopt;
  rows_.erase(key);
}

void UnclaimedRows::remove_expired(Changes& changes) {
  const WallTime certain = clock_.certain_time(clock_.now());
  Words expired;
  for (const auto& [key, row] : rows_) {
    if (certain >= row.since + logic::time_to_undo) expired.push_back(key);
  }
  for (const std::string& key : expired) remove(key, changes);
}

}  // namespace signgate::state
