#include "mqtt/subscriptions.hpp"

#include <utility>

#include "base/strings.hpp"
#include "base/topic.hpp"

namespace signgate::mqtt {
namespace {

/// True if `to` has gained anything.
bool take_on_terms(Subscription& to, const Subscription& from) {
  const bool gains = from.qos > to.qos || (from.keep_retain_flag && !to.keep_retain_flag);
  to.qos = std::max(to.qos, from.qos);
  to.keep_retain_flag = to.keep_retain_flag || from.keep_retain_flag;
  return gains;
}

void absorb(Subscription& cover, Subscription& covered) {
  take_on_terms(cover, covered);
  cover.wants_replay = cover.wants_replay || covered.wants_replay;
  covered.filter.clear();
}

void drop_absorbed(std::vector<Subscription>& wanted) {
  std::erase_if(wanted, [](const Subscription& it) { return it.filter.empty(); });
}

std::string first_levels(const std::string& filter, std::size_t count) {
  Words levels = split(filter, '/');
  levels.resize(std::min(levels.size(), count));
  return join(levels, "/");
}

}  // namespace

std::vector<Subscription> without_covered(std::vector<Subscription> wanted) {
  TopicTree<Subscription*> kept;
  std::vector<std::pair<Subscription*, Subscription*>> overlaps;
  // With the wildcards first, a plain topic is covered by whatever it meets.
  std::stable_partition(wanted.begin(), wanted.end(),
                        [](const Subscription& it) { return has_wildcard(it.filter); });
  for (Subscription& next : wanted) {
    std::vector<Subscription*> met;
    kept.for_each_match(next.filter, [&](Subscription* other) { met.push_back(other); });
    const auto cover = std::ranges::find_if(
        met, [&](const Subscription* other) { return filter_covers(other->filter, next.filter); });
    if (cover != met.end()) {
      absorb(**cover, next);
      continue;
    }
    for (Subscription* other : met) {
      if (filter_covers(next.filter, other->filter)) {
        kept.erase(other->filter);
        absorb(next, *other);
      } else {
        overlaps.emplace_back(&next, other);
      }
    }
    kept[next.filter] = &next;
  }
  std::erase_if(overlaps, [](const auto& pair) {
    return pair.first->filter.empty() || pair.second->filter.empty();
  });
  for (bool changed = true; changed;) {
    changed = false;
    for (const auto& [one, other] : overlaps) {
      changed = take_on_terms(*one, *other) || changed;
      changed = take_on_terms(*other, *one) || changed;
    }
  }
  drop_absorbed(wanted);
  return wanted;
}

std::vector<Subscription> joined(std::vector<Subscription> wanted, std::size_t most,
                                 const std::string& own_prefix) {
  constexpr std::size_t deepest = 16;
  for (std::size_t depth = deepest; depth > 0 && wanted.size() > most; --depth) {
    std::map<std::string, std::vector<Subscription*>> by_start;
    for (Subscription& it : wanted) by_start[first_levels(it.filter, depth)].push_back(&it);
    std::vector<std::vector<Subscription*>> groups;
    groups.reserve(by_start.size());
    for (auto& entry : by_start) groups.push_back(std::move(entry.second));
    std::ranges::stable_sort(groups,
                             [](const auto& a, const auto& b) { return a.size() > b.size(); });
    std::size_t count = wanted.size();
    for (auto group = groups.begin(); group != groups.end() && count > most; ++group) {
      std::string cover = group->front()->filter;
      for (const Subscription* it : *group) cover = filter_covering(cover, it->filter);
      const auto is_covered = [&](const char* own) {
        return filter_covers(cover, own_prefix + own);
      };
      if (is_covered("/status") || is_covered("/+/state") || is_covered("/+/set/#")) continue;
      for (auto it = group->begin() + 1; it != group->end(); ++it) absorb(*group->front(), **it);
      count -= group->size() - 1;
      group->front()->filter = cover;
    }
    drop_absorbed(wanted);
    wanted = without_covered(std::move(wanted));
  }
  return wanted;
}

CopyFilter::CopyFilter(const std::vector<Subscription>& subscriptions) {
  for (const Subscription& subscription : subscriptions) {
    if (!has_wildcard(subscription.filter)) continue;
    if (wildcards_.has_match(subscription.filter)) has_overlaps_ = true;
    wildcards_[subscription.filter] = true;
  }
}

bool CopyFilter::is_copy(const Message& message, TimePoint now) {
  if (!has_overlaps_) return false;
  int matches = 0;
  wildcards_.for_each_match(message.topic, [&](bool) { ++matches; });
  if (matches < 2) return false;
  const std::size_t digest =
      std::hash<std::string>()(message.topic) * 31 + std::hash<Bytes>()(message.payload);
  if (digest == last_digest_ && now < until_ && copies_to_come_ > 0) {
    --copies_to_come_;
    return true;
  }
  last_digest_ = digest;
  // Other brokers deliver one copy, and there a second press of a button must count.
  until_ = now + 100ms;
  copies_to_come_ = matches - 1;
  return false;
}

}  // namespace signgate::mqtt
