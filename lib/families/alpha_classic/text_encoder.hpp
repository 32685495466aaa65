#pragma once

#include "families/alpha_classic/layout.hpp"
#include "families/alpha_classic/model.hpp"
#include "text/render.hpp"

namespace signgate::alpha_classic {

/// About how long a page stands, as the sign has only five speeds.
std::chrono::seconds hold_for(std::chrono::seconds wanted);

/// Characters in seven bits, none of them a control code.
Bytes encode_characters(const text::Charset& charset, std::string_view utf8);

/// One page of a TEXT file. Its variables and bitmaps are calls to the layout's files.
Bytes encode_page(const text::Markup& markup, const text::Panel& panel, const Layout& layout,
                  WideCode wide);

/// A SMALL DOTS picture: its size, and its rows.
Bytes encode_picture(const text::Picture& picture);

}  // namespace signgate::alpha_classic
