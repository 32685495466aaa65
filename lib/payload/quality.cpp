#include "logic/number_parser.hpp"
#include "logic/reading.hpp"
#include "payload/payload_document.hpp"

namespace signgate::payload {
namespace {

/// OPC UA wraps its code: {"Code": 0, "Symbol": "Good"}.
std::string word_in(const Json& quality) {
  if (!quality.is_object()) return lower(text_of(quality));
  for (const char* key : {"Code", "code", "value", "Value", "Symbol", "symbol", "name"}) {
    if (quality.contains(key)) return lower(text_of(quality[key]));
  }
  return "null";
}

}  // namespace

bool Quality::is_status_code(std::string_view name) {
  if (name.size() < 10) return false;
  std::string letters = lower(name);
  std::erase(letters, '_');
  return letters.find("statuscode") != std::string::npos;
}

bool Quality::is_good(const Words& good) const {
  if (good.empty() && value.is_boolean()) return value.get<bool>();
  const std::string word = word_in(value);
  if (!good.empty()) return is_one_of(good, word);
  const auto code = logic::read_bits(word);
  // The top two bits of a status code are its severity, and Good may be left out.
  if (is_status_code(name) && (code || word == "null")) return code.value_or(0) >> 30 == 0;
  // OPC DA has 192 and the codes above it.
  if (const auto number = read_number(word))
    return *number == 1 || (*number >= 192 && *number <= 255);
  return read_bool(word).value_or(word.starts_with("good") || word == "ok" || word == "valid");
}

bool Quality::is_plainly_bad() const {
  const std::string word = word_in(value);
  return (!read_number(word) && read_bool(word).has_value()) || is_status_code(name) ||
         word.starts_with("bad") || word.starts_with("uncertain");
}

}  // namespace signgate::payload
