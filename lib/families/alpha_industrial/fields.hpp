#pragma once

#include "base/strings.hpp"
#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {

/// A message that fits the panel, as one field or as a top and a bottom one. CR would end the
/// frame, so further lines are left to the sign's word wrap; with `breaks`, blanks make it wrap at
/// their ends.
text::Markup in_fields(const Model& model, text::Markup fitted, bool breaks);

/// The message as the sign draws it.
text::Markup arranged(const Model& model, const text::Markup& markup);

/// In words, all that it draws otherwise than it is written.
Words losses_on(const Model& model, const text::Markup& markup);

}  // namespace signgate::alpha_industrial
