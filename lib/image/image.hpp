#pragma once

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "text/render.hpp"

namespace signgate::image {

/// A PNG or PBM file as LEDs. In a PNG, bright red and green light those LEDs; in a PBM, each 1
/// lights `ink`. Nothing larger than a sign can be is decoded.
Result<text::Picture> decode(ByteView file, text::Pixel ink);

/// The picture as round LEDs on a dark face.
Result<Bytes> to_png(const text::Picture& picture);

std::string to_base64(ByteView bytes);
std::optional<Bytes> from_base64(std::string_view text);

}  // namespace signgate::image
