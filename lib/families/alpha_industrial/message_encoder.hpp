#pragma once

#include "base/bytes.hpp"
#include "families/alpha_industrial/model.hpp"
#include "families/alpha_industrial/value_form.hpp"

namespace signgate::alpha_industrial {

/// The bytes of a packet that are not its body.
inline constexpr std::size_t packet_overhead = 11;

/// The markup with the variables that have literal forms written in, and the blanks around the
/// rest.
text::Markup with_literal_forms(const text::Panel& panel, const text::Markup& markup,
                                const ValueForms& forms);

/// A message's mode fields, attributes and text. A variable without a form calls register 0.
Bytes encode_body(const Model& model, const text::Markup& markup, const ValueForms& forms = {});

/// A message that fits the panel, as one field or as a top and a bottom one. CR would end the
/// frame, so further lines are left to the sign's word wrap; with `breaks`, blanks make it wrap at
/// their ends.
text::Markup in_fields(const Model& model, text::Markup fitted, bool breaks);

/// The message as the sign draws it.
text::Markup arranged(const Model& model, const text::Markup& markup);

/// In words, all that it draws otherwise than it is written.
Words losses_on(const Model& model, const text::Markup& markup);

}  // namespace signgate::alpha_industrial
