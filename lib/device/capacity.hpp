#pragma once

#include <functional>

#include "device/lineup.hpp"

namespace signgate::device {

class WearBudget;

/// How many pages a sign can have up together, and what it costs to change them.
struct Capacity {
  std::size_t pages = SIZE_MAX;    // 1: it holds one text, and the gateway gives the turns
  std::size_t notices = SIZE_MAX;  // of those
  std::size_t alarms = 20;         // likewise
  bool has_slots = false;
  bool has_one_color = false;  // for a whole message
  bool starts_over = false;    // at each change, with its first page

  /// Where pages of one priority share a file: the part of it that one takes, from 0 to 1.
  std::function<double(const Page&)> share_of_file = [](const Page&) { return 0; };
  /// Where loading a page wears the sign's memory.
  WearBudget* budget = nullptr;
  std::function<bool(const Page&)> must_load = [](const Page&) { return false; };
};

}  // namespace signgate::device
