#pragma once

#include "families/alpha_industrial/layout.hpp"

namespace signgate::alpha_industrial {

/// Each sign on a wire gets slots of its own, so that a download which reaches the wrong sign
/// replaces none of its words.
void pick_slots_apart(const std::vector<const config::Device*>& neighbours, config::Device& device);

/// Reports texts that find no slot, and slots that may be somebody else's.
void check_slots(const config::Device& device, const Model& model, const Layout& layout,
                 config::Diagnostics& diagnostics);

}  // namespace signgate::alpha_industrial
