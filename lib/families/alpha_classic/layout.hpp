#pragma once

#include "base/bytes.hpp"
#include "config/device.hpp"

namespace signgate::alpha_classic {

inline constexpr char first_label = 'A';             // like the priority file, it needs no layout
inline constexpr std::size_t small_file_size = 125;  // of the priority file, and of a STRING
inline constexpr std::size_t text_file_size = 512;   // a larger one could not be read back in time

/// The files that a device's entry needs. It depends on little, as a change erases the sign.
struct Layout {
  struct String {
    char label;
    std::size_t variable;
    text::Span form;  // a variable that is padded in two ways takes two files
  };

  Bytes texts;                   // a label for each message, and last for `show`
  std::vector<Bytes> directory;  // each file's entry in the memory configuration
  Bytes pictures;
  std::vector<String> strings;

  /// Nothing for a variable that has no file, and so stands in the message itself.
  std::optional<char> string_for(const text::Span& variable) const;

  /// Whether a sign whose configuration reads so has all these files, and large enough.
  bool is_met_by(ByteView configuration) const;
};

/// The size of the TEXT file A in a sign whose configuration reads so.
std::size_t first_file_size(ByteView configuration);

std::size_t most_messages(const config::Device& device);
Layout layout_of(const config::Device& device);

}  // namespace signgate::alpha_classic
