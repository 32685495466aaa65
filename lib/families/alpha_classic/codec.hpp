#pragma once

#include "base/strings.hpp"
#include "bus/transaction.hpp"
#include "families/alpha_classic/layout.hpp"
#include "families/alpha_classic/model.hpp"
#include "text/render.hpp"

// Packets of the standard Alpha protocol. Each carries one command, with a checksum.
namespace signgate::alpha_classic {

inline constexpr int broadcast_address = 0;

/// The sum of STX, the command with its data, and ETX.
Bytes checksum_of(ByteView command);
Bytes packet(int address, ByteView command);
/// The bytes in a packet before its command.
inline constexpr std::size_t header_size = 10;

/// A reply starts with the matching write command and the label, such as "E*" for "F*".
bus::Matcher reply_to(ByteView read);
ByteView data_in(ByteView reply);

/// What the error register complains of.
Words complaints_in(ByteView error_register);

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
