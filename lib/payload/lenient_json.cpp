#include "base/json.hpp"
#include "base/scalar.hpp"
#include "logic/number_parser.hpp"
#include "payload/payload_document.hpp"

namespace signgate::payload {
namespace {

void copy_string(std::string_view& rest, std::string& json) {
  const char mark = rest[0];
  json += '"';
  for (rest.remove_prefix(1); !rest.empty() && rest[0] != mark; rest.remove_prefix(1)) {
    if (rest[0] == '\\' && rest.size() > 1) {
      rest.remove_prefix(1);
      if (rest[0] != '\'') json += '\\';
      json += rest[0];
    } else if (static_cast<unsigned char>(rest[0]) < ' ' || rest[0] == '"') {
      json += fmt::format("\\u{:04x}", static_cast<int>(rest[0]));
    } else {
      json += rest[0];
    }
  }
  if (rest.empty()) return;
  json += '"';
  rest.remove_prefix(1);
}

/// As a string, any other word is read as it would be in a payload of its own.
void copy_word(std::string_view word, bool is_key, std::string& json) {
  const std::string small = word.size() <= 5 ? lower(word) : "";
  if (!is_key && logic::is_word_for_no_value(word)) {
    json += "null";
  } else if (!is_key && (small == "true" || small == "false")) {
    json += small;
  } else if (!is_key && read_number(word) && Json::accept(word)) {
    json += word;
  } else {
    append_quoted(json, word);
  }
}

}  // namespace

std::string repaired_json(std::string_view text) {
  using namespace std::string_view_literals;
  std::string json;
  json.reserve(text.size());
  while (!text.empty() && text[0] != '\0') {
    const char next = text[0];
    if (" \t\r\n"sv.find(next) != std::string_view::npos) {
      text.remove_prefix(1);
    } else if (next == '"' || next == '\'') {
      copy_string(text, json);
    } else if ("{}[]:,"sv.find(next) != std::string_view::npos) {
      if ((next == ',' || next == '}') && json.ends_with(':')) json += "null";
      if ((next == ']' || next == '}') && json.ends_with(',')) json.pop_back();
      json += next;
      text.remove_prefix(1);
    } else {
      const std::string_view word = text.substr(0, text.find_first_of("{}[]:,\"\0"sv));
      text.remove_prefix(word.size());
      copy_word(trim(word), text.starts_with(':'), json);
    }
  }
  return json;
}

}  // namespace signgate::payload
