#pragma once

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "text/panel.hpp"

namespace signgate::alpha_classic {

/// For the simulator: a TEXT file's pages, once its STRING calls have been filled in. A bitmap's
/// number is its label.
Result<std::vector<text::Markup>> decode_text(ByteView data, const text::Charset& charset,
                                              bool knows_wide_code);

}  // namespace signgate::alpha_classic
