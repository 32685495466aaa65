#pragma once

#include "base/bytes.hpp"
#include "device/lineup.hpp"

namespace signgate::alpha_classic {

inline constexpr char first_label = 'A';  // like the priority file, it needs no layout
inline constexpr char unused_label = '~';
inline constexpr std::size_t small_file_size = 125;  // of the priority file, and of a STRING
inline constexpr std::size_t text_file_size = 512;   // a larger one could not be read back in time
inline constexpr std::size_t alarm_files = 8;

/// The files that a device's entry needs. It depends on little, as a change erases the sign.
struct Layout {
  struct File {
    char label;
    char type;
    /// In bytes. For a picture, this and the next are 256 * rows + columns, as in the memory
    /// configuration.
    std::size_t least;
    std::size_t roomy;  // leaves room for other words
  };

  struct String {
    char label;
    std::size_t variable;
    text::Span form;  // a variable that is padded in two ways takes two files
  };

  Bytes texts;  // a label for each message, and last for `show`
  Bytes alarms;
  Bytes pictures;
  std::vector<String> strings;
  std::vector<File> files;

  char label_of(const device::Page& page) const;
  /// Nothing for a variable that has no file, and so stands in the message itself.
  std::optional<char> string_for(const text::Span& variable) const;
  void size_text(char label, std::size_t bytes);

  /// Of the sign's memory, with nothing to spare in any file.
  std::size_t least_bytes() const;
  /// The roomiest that fits so much memory. Empty if none does.
  Bytes configuration_for(std::optional<std::size_t> memory) const;
  /// Whether a sign whose configuration reads so has all these files, and large enough.
  bool is_met_by(ByteView configuration) const;
};

/// Of the file with this label and type, in a sign whose configuration reads so.
std::optional<std::size_t> size_in(ByteView configuration, char label, char type);

std::size_t most_messages(const config::Device& device);
Layout layout_of(const config::Device& device);

}  // namespace signgate::alpha_classic
