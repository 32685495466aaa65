#include "families/alpha_industrial/download_budget.hpp"

#include "base/param.hpp"

namespace signgate::alpha_industrial {
namespace {

/// A tenth may go at once.
RateLimit daily(int count) {
  const int burst = count / 10;
  return {burst, Duration(24h) / (count - burst)};
}

}  // namespace

DownloadBudget::DownloadBudget(const device::Context& context, const Model& model)
    : context_(context),
      per_day_(context.config.options.value("downloads_per_day",
                                            model.has_compact_flash ? 2000 : 40'000)),
      pages_(daily(per_day_ - per_day_ / 4)),
      upkeep_(daily(per_day_ / 4)) {}

RateLimit DownloadBudget::for_alarm_turns() const { return daily(per_day_ * 2 / 3); }

Duration DownloadBudget::time_for(std::size_t downloads) const {
  return Duration(24h) * static_cast<int>(downloads) / (per_day_ / 2);
}

void DownloadBudget::spend_on_page(TimePoint now) {
  if (!pages_.try_take(now)) complain(now);
}

bool DownloadBudget::allows_value(device::Turn& turn) {
  if (turn.reached(pages_.allowed_at())) return true;
  complain(turn.now);
  return false;
}

void DownloadBudget::complain(TimePoint now) {
  if (!complaints_.try_take(now)) return;
  context_.report(
      {ErrorCode::budget_spent,
       fmt::format("texts change faster than 'downloads_per_day' ({}) allows, so values "
                   "that need a download are late",
                   per_day_)});
}

}  // namespace signgate::alpha_industrial
