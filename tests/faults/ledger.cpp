#include "faults/ledger.hpp"

namespace signgate::test {

int Ledger::add(const std::string& device, const std::string& text, bool is_one_shot) {
  entries_.push_back({device, text, is_one_shot, !rig_.broker.is_connected(), rig_.now,
                      is_in_gap() && gaps_.back().lossy});
  return static_cast<int>(entries_.size());
}

void Ledger::watch_signs() {
  for (Entry& entry : entries_) {
    if (entry.results == 0 && !entry.seen && !entry.text.empty())
      entry.seen = contains(rig_.pages(entry.device), entry.text);
  }
}

void Ledger::judge(const Json& result) {
  if (!result.contains("id")) return;
  watch_signs();
  Entry& entry = entries_.at(result["id"].get<std::size_t>() - 1);
  const std::string& device = entry.device;
  const bool expired = result.contains("error") && result["error"]["code"] == "expired";
  // Two erasures in a row keep a classic Alpha deaf for longer than a one-shot may wait.
  const bool may_expire = was_near_gap(entry) || rig_.inspect(device).value("erasures", 0) > 1;
  if (result["status"] == "rejected" && !(expired && entry.is_one_shot && may_expire))
    broken_.push_back(device + " rejected " + dump(result));
  if (entry.is_one_shot && entry.was_kept && !expired)
    broken_.push_back(device + " ran a one-shot from a gap: " + dump(result));
  entry.seen = entry.seen || contains(rig_.pages(device), entry.text);
  if (result["status"] == "confirmed" &&
      (device == "oneway" || (!entry.text.empty() && !entry.seen)))
    broken_.push_back(fmt::format("{} falsely confirmed {}", device, dump(result)));
  ++entry.results;
}

void Ledger::gap_began(bool lossy) {
  if (!is_in_gap()) gaps_.push_back({rig_.now, never, false});
  if (!lossy) return;
  gaps_.back().lossy = true;
  for (Entry& entry : entries_) entry.may_be_lost = entry.may_be_lost || entry.results == 0;
}

void Ledger::gap_ended() {
  if (is_in_gap()) gaps_.back().ended = rig_.now;
}

/// Its delivery or the acknowledgement of that may have been cut off.
bool Ledger::was_near_gap(const Entry& entry) const {
  return std::any_of(gaps_.begin(), gaps_.end(), [&](const Gap& gap) {
    return entry.sent + 2s >= gap.began && entry.sent <= gap.ended;
  });
}

std::set<std::string> Ledger::unanswered() const {
  std::set<std::string> devices;
  for (const Entry& entry : entries_) {
    if (entry.may_be_lost && entry.results == 0 && !entry.is_one_shot) devices.insert(entry.device);
  }
  return devices;
}

void Ledger::check_results() const {
  for (const Entry& entry : entries_) {
    if ((entry.results == 0 && !entry.may_be_lost) || (entry.results > 1 && !was_near_gap(entry)))
      broken_.push_back(fmt::format("command {} to {} got {} results", &entry - entries_.data() + 1,
                                    entry.device, entry.results));
  }
}

}  // namespace signgate::test
