#pragma once

#include <functional>

#include "base/error.hpp"
#include "base/strings.hpp"

namespace signgate::config {

/// An expression as people write it, put into the words that muParser is given. Those have no name
/// or number of the user's, and nothing that could assign a value.
struct Translation {
  struct Operand {
    std::string typed;
    std::optional<double> number;  // none for a name
  };

  std::string text;  // with v0, v1, ... for the operands
  std::vector<Operand> operands;
};

Result<Translation> translate_expression(std::string_view typed,
                                         const std::function<bool(const std::string&)>& is_name);

}  // namespace signgate::config
