#include "config/device_maps.hpp"

#include "base/file.hpp"
#include "config/yaml_reader.hpp"

namespace signgate::config {
namespace {

constexpr std::size_t most_maps = 1000;

NodePtr without(const Node& mapping, const Words& keys) {
  Node copy = mapping;
  std::erase_if(copy.entries, [&](const Node::Entry& entry) { return contains(keys, entry.name); });
  return std::make_shared<const Node>(std::move(copy));
}

/// Merges down to the keys of one variable or message. Lists of bindings and commands add up.
NodePtr merged(const NodePtr& base, const NodePtr& over, int depth = 0) {
  constexpr int deepest = 2;
  if (base->kind != over->kind || depth > deepest || over->kind == Node::Kind::scalar) return over;
  Node result = *base;
  result.at = over->at;
  result.items.insert(result.items.end(), over->items.begin(), over->items.end());
  std::map<std::string_view, std::size_t> places;
  for (const Node::Entry& entry : base->entries)
    places.emplace(entry.name, &entry - base->entries.data());
  for (const Node::Entry& entry : over->entries) {
    if (const auto place = places.find(entry.name); place != places.end()) {
      Node::Entry& under = result.entries[place->second];
      under = {entry.name, entry.at, merged(under.value, entry.value, depth + 1)};
    } else {
      result.entries.push_back(entry);
    }
  }
  return std::make_shared<const Node>(std::move(result));
}

}  // namespace

DeviceMaps::DeviceMaps(const Section& plant, std::filesystem::path folder, SizeLimit& size)
    : diagnostics_(plant.diagnostics()), folder_(std::move(folder)), size_(size) {
  for (const Node::Entry& entry : plant.named("maps")) maps_[entry.name] = entry.value;
}

NodePtr DeviceMaps::expand(const Node::Entry& device) {
  const NodePtr names = device.value->find("map");
  const NodePtr given = device.value->find("with");
  if (given && (!names || given->kind != Node::Kind::mapping))
    diagnostics_.error(given->at, "with gives a 'map' its parameters, as in {{line: 3}}");
  if (!names) return device.value;

  NodePtr result = std::make_shared<const Node>(Node{.kind = Node::Kind::mapping});
  Words declared;
  bool all_found = true;
  for (const NodePtr& name : names->kind == Node::Kind::list ? names->items : std::vector{names}) {
    const NodePtr map = find(*name);
    all_found = all_found && map;
    if (map)
      result = merged(result, filled(without(*map, {"parameters"}),
                                     parameters_for(*map, *name, device, declared)));
  }
  if (size_.is_passed()) return result;
  std::sort(declared.begin(), declared.end());
  for (const Node::Entry& entry : given&& all_found ? given->entries : std::vector<Node::Entry>{}) {
    if (!std::binary_search(declared.begin(), declared.end(), entry.name))
      diagnostics_.error(entry.at, "the map has no parameter {}; {}", quote(entry.name),
                         suggest(entry.name, declared));
  }
  return merged(result, device.value);
}

NodePtr DeviceMaps::find(const Node& name) {
  const bool is_file = name.scalar.find('/') != std::string::npos ||
                       name.scalar.ends_with(".yaml") || name.scalar.ends_with(".yml");
  if (!maps_.contains(name.scalar) && is_file && maps_.size() < most_maps)
    maps_[name.scalar] = read_file(name);
  const auto found = maps_.find(name.scalar);
  if (found == maps_.end()) {
    Words known;
    for (const auto& map : maps_) known.push_back(map.first);
    diagnostics_.error(name.at, "unknown map {}, and a file's name would end in .yaml; {}",
                       quote(name.scalar), suggest(name.scalar, known));
    return nullptr;
  }
  const NodePtr& map = found->second;
  if (!map || (map->kind == Node::Kind::mapping && !map->find("map"))) return map;
  diagnostics_.error(map->at,
                     "a map must be a mapping of a device's keys, and cannot name another map; "
                     "give the device a list of maps");
  return nullptr;
}

NodePtr DeviceMaps::read_file(const Node& name) {
  const std::filesystem::path path = (folder_ / name.scalar).lexically_normal();
  std::error_code ignored;
  const auto content = std::filesystem::is_regular_file(path, ignored)
                           ? signgate::read_file(path, max_file_size)
                           : fail(ErrorCode::io_error, "there is no file {}", quote(path.string()));
  if (content) return read_yaml(*content, path.string(), size_, diagnostics_);
  diagnostics_.error(name.at, "{}", content.error().message);
  return nullptr;
}

DeviceMaps::Values DeviceMaps::parameters_for(const Node& map, const Node& name,
                                              const Node::Entry& device, Words& declared) {
  Values values{{"device", device.name}};
  const NodePtr parameters = map.find("parameters");
  const NodePtr given = device.value->find("with");
  if (!parameters) return values;
  if (parameters->kind != Node::Kind::mapping)
    diagnostics_.error(parameters->at, "parameters must be a mapping of names to their defaults");
  std::map<std::string_view, const Node*> own_values;
  for (std::size_t index = 0; given && index < given->entries.size(); ++index)
    own_values[given->entries[index].name] = given->entries[index].value.get();
  for (const Node::Entry& parameter : parameters->entries) {
    if (size_.is_passed()) break;
    declared.push_back(parameter.name);
    const Node* own = own_values[parameter.name];
    const Node& value = own != nullptr ? *own : *parameter.value;
    if (value.kind != Node::Kind::scalar || value.cut_by_comment) {
      diagnostics_.error(own != nullptr ? own->at : name.at,
                         "map {} needs one value for {}, as in with: {{{}: \"...\"}}",
                         quote(name.scalar), quote(parameter.name), parameter.name);
    }
    values[parameter.name] =
        value.kind == Node::Kind::scalar ? filled(value.scalar, value.at, values) : "1";
  }
  return values;
}

NodePtr DeviceMaps::filled(const NodePtr& node, const Values& values) {
  Node copy{.kind = node->kind, .at = node->at, .cut_by_comment = node->cut_by_comment};
  if (!size_.is_passed()) {
    copy.scalar = filled(node->scalar, node->at, values);
    for (const NodePtr& item : node->items) copy.items.push_back(filled(item, values));
    for (const Node::Entry& entry : node->entries)
      copy.entries.push_back(
          {filled(entry.name, entry.at, values), entry.at, filled(entry.value, values)});
  }
  return std::make_shared<const Node>(std::move(copy));
}

std::string DeviceMaps::filled(const std::string& text, const Position& at, const Values& values) {
  constexpr std::size_t longest = 64 * 1024;
  std::string result;
  for (std::size_t index = 0; index < text.size() && result.size() <= longest; ++index) {
    const std::string_view opening = std::string_view(text).substr(index, 2);
    const std::size_t end = opening == "$(" || opening == "${"
                                ? text.find(opening == "$(" ? ')' : '}', index)
                                : std::string::npos;
    const auto value = end == std::string::npos
                           ? values.end()
                           : values.find(text.substr(index + 2, end - index - 2));
    if (value != values.end()) {
      result += value->second;
      index = end;
      continue;
    }
    // "${price}" may be a dollar sign and a variable.
    if (end != std::string::npos && opening == "$(") {
      diagnostics_.error(at, "unknown parameter {}; declare it under the map's 'parameters'",
                         quote(text.substr(index, end + 1 - index)));
    }
    result += text[index];
  }
  if (result.size() > longest)
    diagnostics_.error(at, "with its parameters filled in this text is too long");
  size_.add(SizeLimit::items_in(result), at);
  return result;
}

}  // namespace signgate::config
