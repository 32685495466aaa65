#include "base/payload_path.hpp"

#include "base/json.hpp"
#include "base/strings.hpp"

namespace signgate {
namespace {

bool in_quotes(std::string_view text) {
  return text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
}

std::string unquoted(std::string_view text) {
  text = trim(text);
  return std::string(in_quotes(text) ? text.substr(1, text.size() - 2) : text);
}

/// PLC tag names hold brackets of their own, as in `[id=Press.Count[2]]`.
std::size_t closing_bracket(std::string_view text) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '[') ++depth;
    if (text[at] == ']') --depth;
    if (depth == 0) return at;
  }
  return std::string_view::npos;
}

}  // namespace

Result<PayloadPath> PayloadPath::parse(std::string_view text) {
  PayloadPath path;
  text = trim(text);
  path.text_ = text;
  const auto malformed = [&] {
    return bad_argument(
        "the path {} is malformed; write it like kpi.oee, tags[0] or values[id=Rate].v",
        quote(path.text_));
  };
  if (text.starts_with("$.") || text.starts_with("$[")) text.remove_prefix(text[1] == '.' ? 2 : 1);
  while (!text.empty()) {
    if (text[0] == '[') {
      const std::size_t end = closing_bracket(text);
      if (end == std::string_view::npos || end == 1) return malformed();
      const std::string_view inside = text.substr(1, end - 1);
      const std::size_t equals = in_quotes(inside) ? std::string_view::npos : inside.find('=');
      Step& step = path.steps_.emplace_back(Step{unquoted(inside.substr(0, equals))});
      if (equals != std::string_view::npos) step.equals = unquoted(inside.substr(equals + 1));
      text.remove_prefix(end + 1);
    } else {
      const std::string_view key = text.substr(0, text.find_first_of(".["));
      if (key.empty()) return malformed();
      path.steps_.push_back({std::string(key)});
      text.remove_prefix(key.size());
    }
    if (text == ".") return malformed();
    if (text.starts_with('.')) text.remove_prefix(1);
  }
  if (path.steps_.empty()) return malformed();
  return path;
}

std::optional<PayloadPath::Pick> PayloadPath::pick() const {
  Json list = Json::array();
  for (const Step& step : steps_) {
    list.push_back(step.key);
    if (step.equals) return Pick{dump(list), *step.equals};
  }
  return std::nullopt;
}

}  // namespace signgate
