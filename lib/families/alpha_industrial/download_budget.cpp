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
  note_spending(now);
}

bool DownloadBudget::try_upkeep(TimePoint now) {
  if (!upkeep_.try_take(now)) return false;
  note_spending(now);
  return true;
}

void DownloadBudget::note_spending(TimePoint now) {
  spent_at_ = now;
  spent_at_date_ = context_.wall_clock();
  context_.memory_changed_slightly();
}

Json DownloadBudget::memory() const {
  return {{"at", unix_milliseconds(spent_at_date_)},
          {"pages", pages_.debt(spent_at_) / 1ms},
          {"upkeep", upkeep_.debt(spent_at_) / 1ms}};
}

void DownloadBudget::recall(const Json& memory, TimePoint now) {
  const auto span = [](std::int64_t milliseconds) {
    return std::chrono::milliseconds(std::clamp<std::int64_t>(milliseconds, 0, 24h / 1ms));
  };
  spent_at_ = now;
  spent_at_date_ = context_.wall_clock();
  const Duration rested =
      span(unix_milliseconds(spent_at_date_) - memory.at("at").get<std::int64_t>());
  pages_.owe(span(memory.at("pages")) - rested, now);
  upkeep_.owe(span(memory.at("upkeep")) - rested, now);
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
