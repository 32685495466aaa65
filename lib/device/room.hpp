#pragma once

#include <vector>

#include "device/capacity.hpp"

namespace signgate::device {

/// Whether a page fits into a sign beside others, and which of its places it gets.
class Room {
 public:
  using Pages = std::vector<const Page*>;
  enum class Lack { nothing, pages, places, bytes, budget };

  explicit Room(const Capacity& capacity) : capacity_(capacity) {}

  Lack lack_for(const Page& page, const Pages& others, TimePoint now) const;
  /// Whether it would help if that one left.
  bool relieves(Lack lack, const Page& page, const Page& leaving) const;

  /// Whether an alarm is the last that has had its place, so that the sign may still have it.
  bool has_own_place(const Page& page) const { return own_place(page) < places_.size(); }
  /// For an alarm, its own place, or else the one that has been free longest.
  std::size_t place_for(const Page& page, const Pages& others, TimePoint now) const;
  void take(const Page& page);
  /// Up to half of the places can be kept for alarms that are likely to be back.
  void leave(const Page& page, TimePoint now, Duration kept_for);

 private:
  struct Place {
    std::string id;
    TimePoint left_at = long_ago;
    TimePoint kept_until = long_ago;
  };

  std::size_t own_place(const Page& page) const;

  const Capacity& capacity_;
  std::vector<Place> places_;  // for alarms
};

}  // namespace signgate::device
