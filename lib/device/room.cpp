#include "device/room.hpp"

#include <algorithm>
#include <cassert>

namespace signgate::device {

Room::Lack Room::lack_for(const Page& page, const Pages& others, TimePoint now) const {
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

bool Room::relieves(Lack lack, const Page& page, const Page& leaving) const {
  if (lack == Lack::places) return leaving.kind == page.kind;
  return lack == Lack::pages ||
         (leaving.priority == page.priority && capacity_.share_of_file(leaving) > 0);
}

std::size_t Room::own_place(const Page& page) const {
  const auto is_own = [&](const Place& place) { return place.id == page.id; };
  return std::ranges::find_if(places_, is_own) - places_.begin();
}

std::size_t Room::place_for(const Page& page, const Pages& others, TimePoint now) const {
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

void Room::take(const Page& page) {
  if (page.kind != Page::Kind::alarm) return;
  places_.resize(std::max(places_.size(), page.place + 1));
  places_[page.place] = {page.id};
}

void Room::leave(const Page& page, TimePoint now, Duration kept_for) {
  if (page.kind == Page::Kind::alarm) places_[page.place] = {page.id, now, now + kept_for};
}

}  // namespace signgate::device
