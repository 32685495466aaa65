#include "families/alpha_industrial/codec.hpp"
#include "families/alpha_industrial/registers.hpp"

namespace signgate::alpha_industrial {
int write_cost(int count, bool acknowledged) {
  constexpr int reply_and_turnaround = 17 + 3;
  return (count == 1 ? 17 : 19 + 4 * count) + (acknowledged ? reply_and_turnaround : 0);
}

int longest_run(const Model& model, const config::Bus& bus) {
  int count = model.control ? 1 : most_registers_written;
  while (count > 1 && bus.max_frame_time &&
         bus.wire.time_of(write_cost(count, model.acknowledges())) > *bus.max_frame_time)
    --count;
  return count;
}

std::vector<Run> plan_writes(const std::array<Need, variable_count>& needs, int longest_run,
                             bool acknowledged) {
  // From each register on: the least cost, and how long the frame that starts there is.
  std::array<int, variable_count + 1> cost{};
  std::array<int, variable_count> length{};
  constexpr int torn_number = 100'000;
  for (int first = variable_count - 1; first >= 0; --first) {
    cost[first] = cost[first + 1];
    if (needs[first] < Need::write) continue;
    for (int end = first + 1;
         end <= std::min(first + longest_run, variable_count) && needs[end - 1] != Need::keep_out;
         ++end) {
      const bool tears = end < variable_count && needs[end] == Need::write_with_previous;
      const int total =
          write_cost(end - first, acknowledged) + cost[end] + (tears ? torn_number : 0);
      if (length[first] == 0 || total <= cost[first]) {
        cost[first] = total;
        length[first] = end - first;
      }
    }
  }
  std::vector<Run> runs;
  for (int first = 0; first < variable_count; first += std::max(length[first], 1)) {
    if (length[first] > 0) runs.push_back({first, length[first]});
  }
  return runs;
}

}  // namespace signgate::alpha_industrial
