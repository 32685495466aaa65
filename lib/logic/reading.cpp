#include "logic/reading.hpp"

#include "base/scalar.hpp"
#include "base/strings.hpp"

namespace signgate::logic {

std::optional<double> as_number(std::string_view text) {
  if (const auto number = read_number(text)) return number;
  if (const auto truth = read_truth(text)) return *truth ? 1 : 0;
  return std::nullopt;
}

bool same_value(std::string_view a, std::string_view b) {
  const auto first = as_number(a);
  return first ? first == as_number(b) : lower(trim(a)) == lower(trim(b));
}

}  // namespace signgate::logic
