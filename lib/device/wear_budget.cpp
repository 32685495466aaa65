#include "device/wear_budget.hpp"

#include "device/driver.hpp"

namespace signgate::device {
namespace {

/// A tenth may go at once.
RateLimit daily(int count) {
  const int burst = std::max(count / 10, 1);
  return {burst, Duration(24h) / std::max(count - burst, 1)};
}

}  // namespace

WearBudget::WearBudget(const Context& context, int per_day)
    : context_(context),
      per_day_(per_day),
      commands_(per_day),
      values_(daily(per_day / 4)),
      turns_(daily(per_day / 2)),
      news_(daily(per_day / 12)),
      upkeep_(daily(per_day / 6)) {}

Result<> WearBudget::spend_on_command() {
  if (commands_.try_take(context_.wall_clock())) return {};
  return fail(ErrorCode::budget_spent,
              "storing wears out the sign's memory, and the {} writes for 24 hours are spent; use "
              "show, or raise 'stored_writes_per_day'",
              per_day_);
}

int WearBudget::left_for_commands() { return commands_.left(context_.wall_clock()); }

TimePoint WearBudget::allowed_at(Use use) const {
  if (use == Use::turn) return turns_.allowed_at();
  if (use == Use::upkeep) return upkeep_.allowed_at();
  const TimePoint borrowed = std::max(turns_.allowed_at(), turns_kept_until_);
  const TimePoint as_value = std::min(values_.allowed_at(), borrowed);
  return use == Use::news ? std::min(news_.allowed_at(), as_value) : as_value;
}

bool WearBudget::ask_for(Use use, TimePoint now) {
  if (now >= allowed_at(use)) return true;
  if (use == Use::turn) turns_kept_until_ = now + 1h;
  if (use != Use::upkeep && complaints_.try_take(now)) {
    context_.report(error_of(ErrorCode::budget_spent,
                             "texts change faster than 'downloads_per_day' ({}) allows, so "
                             "values and pages that need a download are late",
                             per_day_));
  }
  return false;
}

bool WearBudget::try_spend(Use use, TimePoint now) {
  if (!ask_for(use, now)) return false;
  RateLimit* share = &turns_;
  if (use != Use::turn && now >= values_.allowed_at()) share = &values_;
  if (use == Use::news && now >= news_.allowed_at()) share = &news_;
  if (use == Use::upkeep) share = &upkeep_;
  share->try_take(now);
  note_spending(now);
  return true;
}

bool WearBudget::try_spend_spare(std::size_t writes, TimePoint now) {
  RateLimit rest = turns_;
  for (std::size_t write = 0; write < writes; ++write) {
    if (!rest.try_take(now)) return false;
  }
  turns_ = rest;
  note_spending(now);
  return true;
}

void WearBudget::count(TimePoint now) {
  if (now >= allowed_at(Use::value)) try_spend(Use::value, now);
}

void WearBudget::note_spending(TimePoint now) {
  spent_at_ = now;
  spent_at_date_ = context_.wall_clock();
  context_.memory_changed_slightly();
}

Json WearBudget::memory() const {
  if (!commands_.memory().empty()) return commands_.memory();
  return {{"at", unix_milliseconds(spent_at_date_)},
          {"pages", values_.debt(spent_at_) / 1ms},
          {"turns", turns_.debt(spent_at_) / 1ms},
          {"news", news_.debt(spent_at_) / 1ms},
          {"upkeep", upkeep_.debt(spent_at_) / 1ms}};
}

void WearBudget::recall(const Json& memory, TimePoint now) {
  if (memory.is_array()) return commands_.recall(memory.get<DailyLimit::Memory>());
  const auto span = [](std::int64_t milliseconds) {
    return std::chrono::milliseconds(std::clamp<std::int64_t>(milliseconds, 0, 24h / 1ms));
  };
  spent_at_ = now;
  spent_at_date_ = context_.wall_clock();
  const Duration rested =
      span(unix_milliseconds(spent_at_date_) - memory.at("at").get<std::int64_t>());
  const std::int64_t pages = memory.at("pages");
  values_.owe(span(pages) - rested, now);
  turns_.owe(span(memory.value("turns", pages)) - rested, now);
  news_.owe(span(memory.value("news", pages)) - rested, now);
  upkeep_.owe(span(memory.at("upkeep")) - rested, now);
}

}  // namespace signgate::device
