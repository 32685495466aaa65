#pragma once

#include <cassert>
#include <vector>

#include "device/capacity.hpp"

namespace signgate::device {

/// Whether a page fits into a sign beside others, and which of its places it gets.
class Room {
 public:
  using Pages = std::vector<const Page*>;
  enum class Lack { nothing, pages, places, bytes, budget };

  explicit Room(const Capacity& capacity) : capacity_(capacity) {}

  Lack lack_for(const Page& page, const Pages& others, TimePoint now) const {
    std::size_t taken =
        std::ranges::count_if(others, [&](const Page* other) { return other->kind == page.kind; });
    if (page.kind == Page::Kind::notice && taken >= capacity_.notices) return Lack::places;
    if (page.kind == Page::Kind::alarm) {
      const std::size_t kept =
          std::ranges::count_if(places_, [&](const Place& it) { return now < it.kept_until; });
      if (!has_own_place(page)) taken += std::min(kept, capacity_.alarms / 2);
      if (taken >= capacity_.alarms) return Lack::places;
    }
    if (others.size() >= capacity_.pages) return Lack::pages;

    const double own_share = others.empty() || !page.markup ? 0 : capacity_.share_of_file(page);
    double others_share = 0;
    for (const Page* other : others) {
      if (own_share > 0 && other->priority == page.priority)
        others_share += capacity_.share_of_file(*other);
    }
    return others_share > 0 && own_share + others_share > 1 ? Lack::bytes : Lack::nothing;
  }

  /// Whether it would help if that one left.
  bool relieves(Lack lack, const Page& page, const Page& leaving) const {
    if (lack == Lack::places) return leaving.kind == page.kind;
    return lack == Lack::pages ||
           (leaving.priority == page.priority && capacity_.share_of_file(leaving) > 0);
  }

  /// Whether an alarm is the last that has had its place, so that the sign may still have it.
  bool has_own_place(const Page& page) const { return own_place(page) < places_.size(); }

  /// For an alarm, its own place, or else the one that has been free longest.
  std::size_t place_for(const Page& page, const Pages& others, TimePoint now) const {
    if (page.kind == Page::Kind::message) return page.place;
    if (has_own_place(page)) return own_place(page);
    const auto is_taken = [&](std::size_t place) {
      return std::ranges::any_of(others, [&](const Page* other) {
        return other->kind == page.kind && other->place == place;
      });
    };
    std::size_t best = 0;
    if (page.kind == Page::Kind::notice) {
      while (is_taken(best)) ++best;
      return best;
    }
    if (places_.size() < capacity_.alarms) return places_.size();
    const auto cost = [&](std::size_t place) {
      return std::tuple(is_taken(place), now < places_[place].kept_until, places_[place].left_at);
    };
    for (std::size_t place = 1; place < places_.size(); ++place) {
      if (cost(place) < cost(best)) best = place;
    }
    assert(!is_taken(best));
    return best;
  }

  void take(const Page& page) {
    if (page.kind != Page::Kind::alarm) return;
    places_.resize(std::max(places_.size(), page.place + 1));
    places_[page.place] = {page.id};
  }

  /// Up to half of the places can be kept for alarms that are likely to be back.
  void leave(const Page& page, TimePoint now, Duration kept_for) {
    if (page.kind == Page::Kind::alarm) places_[page.place] = {page.id, now, now + kept_for};
  }

 private:
  struct Place {
    std::string id;
    TimePoint left_at = long_ago;
    TimePoint kept_until = long_ago;
  };

  std::size_t own_place(const Page& page) const {
    const auto is_own = [&](const Place& place) { return place.id == page.id; };
    return std::ranges::find_if(places_, is_own) - places_.begin();
  }

  const Capacity& capacity_;
  std::vector<Place> places_;  // for alarms
};

}  // namespace signgate::device
