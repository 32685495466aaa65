#pragma once

#include <array>
#include <vector>

#include "config/plant.hpp"
#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {

enum class Need {
  keep_out,  // not ours to write
  none,      // right already, but may be written again to join two frames into one
  write,
  write_with_previous,  // a digit of the same number: never in another frame
};

struct Run {
  int first = 0;
  int count = 0;

  bool operator==(const Run&) const = default;
};

/// In characters on the wire.
int write_cost(int count, bool acknowledged);

/// The most registers in one write, within the protocol's limit and the bus's `max_frame_time`.
int longest_run(const Model& model, const config::Bus& bus);

/// The frames that make all needed writes in the least wire time.
std::vector<Run> plan_writes(const std::array<Need, variable_count>& needs, int longest_run,
                             bool acknowledged);

}  // namespace signgate::alpha_industrial
