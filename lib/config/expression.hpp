#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>

#include "base/error.hpp"
#include "base/strings.hpp"

namespace signgate::config {

/// Arithmetic on named values, worked out by muParser.
class Expression {
 public:
  class Program;
  /// Expressions that differ only in their names and numbers share one program, as a parser is
  /// large. So those of one plant file are for one thread at a time.
  using Programs = std::map<std::string, std::shared_ptr<Program>>;

  /// `is_name` tells a name such as line-1 from a subtraction.
  static Result<Expression> parse(std::string_view text,
                                  const std::function<bool(const std::string&)>& is_name,
                                  Programs& programs);

  /// As typed. Stored counts know their counter by it.
  const std::string& text() const { return text_; }
  /// Each once.
  const Words& names() const { return names_; }
  std::vector<double> numbers() const;
  /// With a value for each name. Nothing if it has no finite result, as after a division by zero.
  std::optional<double> evaluate(std::span<const double> values) const;

 private:
  struct Operand {
    std::optional<std::size_t> name;
    double number = 0;
  };

  std::string text_;
  Words names_;
  std::vector<Operand> operands_;
  std::shared_ptr<Program> program_;
};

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
