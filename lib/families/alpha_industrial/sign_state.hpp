#pragma once

#include "families/alpha_industrial/message_slots.hpp"

namespace signgate::alpha_industrial {

/// All that one sign is believed to hold.
struct SignState {
  SignState(const device::Context& context, Model& model, const Layout& layout,
            Registers::Peers peers)
      : registers(model, longest_run(model, context.wire->bus), std::move(peers)),
        values(context, model, layout, registers),
        queue(model, layout.slots_used(), context.memory_changed, layout.range),
        message_slots(context, model, layout, values, queue) {}

  Registers registers;
  Values values;
  Queue queue;
  MessageSlots message_slots;
};

}  // namespace signgate::alpha_industrial
