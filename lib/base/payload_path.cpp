#include "base/payload_path.hpp"

#include "base/bytes.hpp"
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
    if (text[at] == ']' && --depth == 0) return at;
  }
  return std::string_view::npos;
}

const Json* member_of(const Json& parent, const std::string& key) {
  if (parent.is_array()) {
    const auto index = read_digits(key);
    return index && *index < std::ssize(parent) ? &parent[*index] : nullptr;
  }
  const auto found = parent.find(key);
  return found == parent.end() ? nullptr : &*found;
}

bool is_older(const Json& item, const Json& other) {
  const auto time_of = [](const Json& it) {
    const Json* time = member_of(it, "t");
    return time != nullptr ? time : member_of(it, "timestamp");
  };
  return time_of(item) != nullptr && time_of(other) != nullptr && *time_of(item) < *time_of(other);
}

const Json* item_of(const IndexedJson::Items& items, const std::string& wanted) {
  const auto found = items.find(wanted);
  return found == items.end() ? nullptr : found->second;
}

}  // namespace

const IndexedJson::Items& IndexedJson::items_of(const Json& list, const std::string& key) {
  const auto [entry, fresh] = lists_.try_emplace({&list, key});
  Items& items = entry->second;
  if (!fresh) return items;
  items.reserve(list.size());
  for (const Json& item : list) {
    const Json* id = member_of(item, key);
    if (id == nullptr) continue;
    // The latest time wins, and without times the last item.
    const Json*& newest = items[text_of(*id)];
    if (newest == nullptr || !is_older(item, *newest)) newest = &item;
  }
  return items;
}

Result<PayloadPath> PayloadPath::parse(std::string_view text) {
  PayloadPath path;
  path.text_ = text = trim(text);
  const auto malformed = [&] {
    return fail(ErrorCode::bad_argument,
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

Result<PayloadPath::Selection> PayloadPath::select(IndexedJson& payload) const {
  // Flat payloads use a whole tag name, dots and all, as one key.
  if (const Json* flat = steps_.size() > 1 ? member_of(payload.root(), text_) : nullptr)
    return Selection{flat};
  Selection at{.value = &payload.root()};
  for (const Step& step : steps_) {
    const Json& parent = *at.value;
    if (step.equals && !parent.is_array()) {
      return fail(ErrorCode::bad_payload, "the path {} finds no list to pick from", quote(text_));
    }
    at = {step.equals ? item_of(payload.items_of(parent, step.key), *step.equals)
                      : member_of(parent, step.key),
          &parent, step.key};
    if (at.value != nullptr) continue;
    if (step.equals) return Selection{};
    return fail(ErrorCode::bad_payload, "the payload has no {} (path {})", quote(step.key),
                quote(text_));
  }
  return at;
}

std::optional<PayloadPath::Pick> PayloadPath::pick() const {
  Json list = Json::array();
  for (const Step& step : steps_) {
    list.push_back(step.key);
    if (step.equals) return Pick{dump(list), *step.equals};
  }
  return std::nullopt;
}

const IndexedJson::Items* PayloadPath::items_in(IndexedJson& payload) const {
  const Json* at = &payload.root();
  for (auto step = steps_.begin(); step != steps_.end() && at != nullptr; ++step) {
    if (step->equals) return at->is_array() ? &payload.items_of(*at, step->key) : nullptr;
    at = member_of(*at, step->key);
  }
  return nullptr;
}

}  // namespace signgate
