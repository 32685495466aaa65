#include "families/alpha_industrial/sign_state.hpp"

namespace signgate::alpha_industrial {
namespace {

std::set<int> own_slots(const Layout& layout) {
  const std::vector<int> used = layout.slots_used();
  return {used.begin(), used.end()};
}

}  // namespace

SignState::SignState(const device::Context& context, Model& model, const Layout& layout,
                     Registers::Peers peers)
    : registers(model, longest_run(model, context.wire->bus), std::move(peers)),
      values(context, model, layout, registers),
      queue(model, own_slots(layout), context.memory_changed, layout.range),
      message_slots(context, model, layout, values, queue) {}

}  // namespace signgate::alpha_industrial
