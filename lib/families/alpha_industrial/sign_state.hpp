#pragma once

#include "families/alpha_industrial/message_slots.hpp"

namespace signgate::alpha_industrial {

/// All that one sign is believed to hold.
struct SignState {
  SignState(const device::Context& context, Model& model, const Layout& layout,
            Registers::Peers peers);

  Registers registers;
  Values values;
  Queue queue;
  MessageSlots message_slots;
};

}  // namespace signgate::alpha_industrial
