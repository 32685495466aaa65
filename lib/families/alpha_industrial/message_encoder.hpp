#pragma once

#include "base/bytes.hpp"
#include "families/alpha_industrial/model.hpp"
#include "families/alpha_industrial/value_form.hpp"

namespace signgate::alpha_industrial {

/// The bytes of a packet that are not its body.
inline constexpr std::size_t packet_overhead = 11;

/// The markup with the variables that have literal forms written in.
text::Markup with_literal_forms(const text::Markup& markup, const ValueForms& forms);

/// A message's mode fields, attributes and text. A variable without a form calls register 0.
Bytes encode_body(const Model& model, const text::Markup& markup, const ValueForms& forms = {});

}  // namespace signgate::alpha_industrial
