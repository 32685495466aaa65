#include "families/alpha_industrial/holdings.hpp"

namespace signgate::alpha_industrial {
namespace {

std::set<int> own_slots(const Layout& layout) {
  const std::vector<int> used = layout.slots_used();
  return {used.begin(), used.end()};
}

}  // namespace

Holdings::Holdings(const device::Context& context, Model& model, const Layout& layout,
                   Cells::Company company)
    : cells(model, longest_run(model, context.bus), std::move(company)),
      values(context, model, layout, cells),
      queue(model, own_slots(layout), context.memory_changed),
      library(context, model, layout, values, queue) {}

}  // namespace signgate::alpha_industrial
