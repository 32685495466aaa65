#include "device/page_batches.hpp"

namespace signgate::device {

void PageBatches::choose(std::vector<Page>& active, TimePoint now) {
  const bool batch_is_over = now >= batch_ends_;
  std::vector<std::pair<const Page*, Record>> queue;
  queue.reserve(active.size());
  for (const Page& page : active) queue.emplace_back(&page, records_[page.since]);
  const auto rank = [&](const auto& entry) {
    const auto& [page, record] = entry;
    enum TurnState { fresh, in_its_turn, waiting, had_its_turn };
    const TurnState state = record.went_up == 0 ? fresh
                            : !record.is_up     ? waiting
                            : batch_is_over     ? had_its_turn
                                                : in_its_turn;
    const auto age = static_cast<std::int64_t>(state == fresh ? page->since : record.went_up);
    return std::tuple(-static_cast<int>(page->priority), state, state == waiting ? age : -age);
  };
  std::sort(queue.begin(), queue.end(),
            [&](const auto& a, const auto& b) { return rank(a) < rank(b); });

  records_.clear();
  Capacity left = capacity_;
  Duration batch{};
  bool winner_waits = false;
  bool notice_waits = false;
  for (auto& [page, record] : queue) {
    const bool fits = left.pages > 0 && (left.notices > 0 || page->kind != Page::Kind::notice);
    const bool wins = page->priority == active.front().priority;
    // One that has found no room waits like any other, or it would push out the next new one.
    if (record.went_up == 0 || (fits && !record.is_up)) record.went_up = fits ? ++count_ + 1 : 1;
    record.is_up = fits;
    records_[page->since] = record;
    winner_waits = winner_waits || (wins && !fits);
    notice_waits = notice_waits || (wins && !fits && page->kind == Page::Kind::notice);
    if (!fits) continue;
    --left.pages;
    if (page->kind == Page::Kind::notice) --left.notices;
    if (wins) batch += page->markup && page->markup->hold ? *page->markup->hold : rotate_every_;
  }
  if (!winner_waits || batch_is_over) batch_ends_ = never;
  if (winner_waits && batch_ends_ == never)
    batch_ends_ =
        now + std::max({batch, rotate_every_, notice_waits ? capacity_.between_batches : 0s});
  std::erase_if(active, [&](const Page& page) { return !records_[page.since].is_up; });
}

}  // namespace signgate::device
