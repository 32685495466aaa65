#pragma once

#include <string_view>

#include "config/diagnostics.hpp"

namespace signgate::config {

/// Bounds what a plant file comes to with its aliases and maps written out, in items. A key or a
/// value is one; a text is one more for each line, tag and variable in it, and for each 64 bytes.
class SizeLimit {
 public:
  static constexpr std::size_t most_items = 500'000;

  explicit SizeLimit(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  static std::size_t items_in(std::string_view scalar);

  /// False once the limit is passed, which is reported where it happens.
  bool add(std::size_t items, const Position& at);
  /// Judges YAML by its punctuation alone: the parser reads far ahead, and keeps all that it reads.
  bool may_hold(std::string_view yaml, const Position& at);

  bool is_exceeded() const { return items_ > most_items; }
  /// For a second reading of what has been counted.
  void start_over() { items_ = 0; }

 private:
  Diagnostics& diagnostics_;
  std::size_t items_ = 0;
};

}  // namespace signgate::config
