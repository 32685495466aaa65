#pragma once

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "device/simulator.hpp"
#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {

/// The simulator's reading of a message's body, by the manual's tables. A call of register 7
/// becomes the variable "7", and of text variable 7 the variable "A7", with its length in `number`.
Result<text::Markup> decode_body(const Model& model, const device::Simulator& sign, ByteView body);

}  // namespace signgate::alpha_industrial
