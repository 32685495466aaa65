#include "base/json.hpp"

#include "base/bytes.hpp"

namespace signgate {
namespace {

bool nests_too_deep(std::string_view text) {
  int depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"') {
      in_string = !in_string;
    } else if (in_string) {
      if (letter == '\\') ++at;
    } else if (letter == '[' || letter == '{') {
      ++depth;
      if (depth > max_nesting) return true;
    } else if (letter == ']' || letter == '}') {
      --depth;
    }
  }
  return false;
}

}  // namespace

Error too_large(std::size_t limit) {
  return error_of(ErrorCode::too_long, "the payload is larger than {} KiB", limit / 1024);
}

Result<Json> parse_json(std::string_view text, std::size_t limit) {
  if (text.size() > limit) return fail(too_large(limit));
  if (nests_too_deep(text)) {
    return fail(ErrorCode::too_long, "the payload is nested deeper than {}", max_nesting);
  }
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    return bad_payload("not valid JSON: {}", escaped(what.substr(what.find("] ") + 2, 160)));
  }
}

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

void append_quoted(std::string& json, std::string_view text) {
  const auto is_plain = [](unsigned char letter) {
    return letter >= ' ' && letter < 0x7F && letter != '"' && letter != '\\';
  };
  if (std::ranges::all_of(text, is_plain)) {
    json.append(1, '"').append(text).append(1, '"');
  } else {
    json += dump(text);
  }
}

std::string text_of(const Json& json) {
  if (json.is_number_unsigned()) return std::to_string(json.get<std::uint64_t>());
  if (json.is_number_integer()) return std::to_string(json.get<std::int64_t>());
  return json.is_string() ? json.get<std::string>() : dump(json);
}

Json to_json(const Error& error) {
  return {{"code", name_of(error.code)}, {"message", error.message}};
}

}  // namespace signgate
