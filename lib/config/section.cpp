#include "config/section.hpp"

#include "base/scalar.hpp"

namespace signgate::config {
namespace {

std::string advice_for(const Node::Entry& unknown, const Node& mapping, const Keys& keys) {
  if (unknown.value->kind == Node::Kind::empty && read_number(unknown.name))
    return "a comma ends the value before it, so write 0.5, 1000 or [1, 2]";
  Words absent = names_in(keys);
  std::erase_if(absent, [&](const std::string& name) { return mapping.find(name) != nullptr; });
  return suggest(unknown.name, absent.empty() ? names_in(keys) : absent);
}

}  // namespace

Section::Section(NodePtr node, const Keys& keys, const std::string& what, Diagnostics& diagnostics)
    : node_(std::move(node)), diagnostics_(diagnostics) {
  if (!node_) return;
  if (node_->kind == Node::Kind::scalar || node_->kind == Node::Kind::list) {
    diagnostics.error(node_->at, "{} must be a mapping, with keys such as '{}: ...'", what,
                      keys.front().name);
    return;
  }
  for (const Node::Entry& entry : node_->entries) {
    if (const auto index = index_named(keys, entry.name)) {
      read(keys[*index], *entry.value);
    } else if (entry.value->kind == Node::Kind::empty &&
               (index_named(keys, "password") || index_named(keys, "token"))) {
      // It may be part of a secret, so it is not repeated.
      diagnostics.error(
          entry.at, "unknown key in {}; put a space after each ':', and a secret in quotes", what);
    } else if (!entry.name.starts_with("x-")) {
      diagnostics.error(entry.at, "unknown key {} in {}; {}", quote(entry.name), what,
                        advice_for(entry, *node_, keys));
    }
  }
  for (const Param& key : keys) {
    if (key.is_required && !has(key.name))
      diagnostics.error(node_->at, "{} needs '{}': {}", what, key.name, key.help);
  }
  fill(keys);
}

void Section::fill(const Keys& keys) const {
  for (const Key& key : keys) {
    if (is_valid(key.name)) key.store(values_[key.name]);
  }
}

std::optional<std::string> Section::text(const std::string& key) const {
  return is_valid(key) ? std::optional(text_of(values_[key])) : std::nullopt;
}

void Section::read(const Param& key, const Node& value) {
  if (key.kind == Param::Kind::structure) return;
  if (key.max_items == 0) {
    if (auto scalar = read_scalar(key, value)) values_[key.name] = std::move(*scalar);
    return;
  }
  Json items = Json::array();
  for (const NodePtr& item : list(key.name)) {
    if (auto scalar = read_scalar(key, *item)) items.push_back(std::move(*scalar));
  }
  if (items.size() > key.max_items)
    diagnostics_.error(value.at, "{} takes at most {} items", key.name, key.max_items);
  values_[key.name] = std::move(items);
}

std::optional<Json> Section::read_scalar(const Param& key, const Node& value) {
  const bool is_text = key.kind == Param::Kind::text;
  if (value.kind == Node::Kind::empty) {
    diagnostics_.error(value.at, "{} has no value; give it one ({}), or remove it", key.name,
                       range_of(key));
  } else if (value.items.size() > 1) {
    diagnostics_.error(value.at, "{} takes one value, not a list", key.name);
  } else if (value.kind != Node::Kind::scalar) {
    diagnostics_.error(
        value.at, "{} must be a single value{}", key.name,
        is_text ? "; text that starts with { or [ needs quotes, as in \"{count}\"" : "");
  } else if (is_text && value.cut_by_comment) {
    diagnostics_.error(value.at,
                       "YAML drops everything from ' #' on; put the {} in quotes, or a space after "
                       "the '#' of a comment",
                       key.name);
  } else {
    return diagnostics_.checked(value.at, read_param(key, value.scalar));
  }
  return std::nullopt;
}

Position Section::at(std::string_view key) const {
  const NodePtr value = node(key);
  return value ? value->at : node_ ? node_->at : Position{};
}

std::vector<Node::Entry> Section::named(std::string_view key) const {
  const NodePtr mapping = node(key);
  if (!mapping || mapping->kind == Node::Kind::empty) return {};
  if (mapping->kind != Node::Kind::mapping) {
    diagnostics_.error(mapping->at, "{} must be a mapping of names, as in 'name: {{...}}'", key);
  }
  for (const Node::Entry& entry : mapping->entries) {
    if (!is_valid_name(entry.name)) {
      diagnostics_.error(entry.at,
                         "{} cannot be a name; use up to 64 letters, digits, '_', '-' and '.'",
                         quote(entry.name));
    }
  }
  return mapping->entries;
}

std::vector<NodePtr> Section::list(std::string_view key) const {
  const NodePtr value = node(key);
  if (!value || value->kind == Node::Kind::empty) return {};
  return items_of(value);
}

bool is_valid_name(std::string_view name) {
  return !name.empty() && name.size() <= 64 && std::ranges::all_of(name, [](unsigned char unit) {
    return unit >= 0x80 || std::isalnum(unit) != 0 || unit == '_' || unit == '-' || unit == '.';
  });
}

}  // namespace signgate::config
