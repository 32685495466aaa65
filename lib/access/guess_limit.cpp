#include "access/guess_limit.hpp"

#include "base/strings.hpp"

namespace signgate::access {
namespace {

constexpr std::size_t most_remembered = 4096;

void take_from(std::map<std::string, RateLimit>& limits, const std::string& key, int free,
               TimePoint now) {
  if (limits.size() >= most_remembered && !limits.contains(key))
    limits.erase(std::ranges::min_element(
        limits, {}, [&](const auto& entry) { return entry.second.debt(now); }));
  limits.try_emplace(key, free, GuessLimit::interval).first->second.try_take(now);
}

}  // namespace

Duration GuessLimit::wait_for(const Guesser& guesser, TimePoint now) const {
  TimePoint allowed_at = now;
  const RateLimit* of_name = proven_.contains(guesser) ? nullptr : find_in(by_name_, guesser.name);
  for (const RateLimit* limit : {find_in(by_address_, guesser.address), of_name}) {
    if (limit != nullptr) allowed_at = std::max(allowed_at, limit->allowed_at());
  }
  return allowed_at - now;
}

void GuessLimit::charge(const Guesser& guesser, TimePoint now) {
  take_from(by_address_, guesser.address, free_for_an_address, now);
  if (!proven_.contains(guesser)) take_from(by_name_, guesser.name, free_for_a_name, now);
}

void GuessLimit::refund(const Guesser& guesser, TimePoint now) {
  RateLimit* of_name = proven_.contains(guesser) ? nullptr : find_in(by_name_, guesser.name);
  for (RateLimit* limit : {find_in(by_address_, guesser.address), of_name}) {
    if (limit != nullptr) limit->owe(limit->debt(now) - interval, now);
  }
}

void GuessLimit::note_right(const Guesser& guesser) {
  if (proven_.size() >= most_remembered && !proven_.contains(guesser))
    proven_.erase(proven_.begin());
  proven_.insert(guesser);
}

}  // namespace signgate::access
