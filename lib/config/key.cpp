#include "config/key.hpp"

#include <cassert>

#include "base/json.hpp"

namespace signgate::config {
namespace member {

bool is_word(const Json& value, const Param& key) {
  return value.is_string() && key.kind != Param::Kind::text && key.kind != Param::Kind::choice;
}

std::size_t place_of_choice(const Json& value, const Param& key) {
  const auto place = index_of(key.choices, value.get<std::string>());
  assert(place);
  return *place;
}

void assign(bool& member, const Json& value) { value.get_to(member); }
void assign(int& member, const Json& value) { value.get_to(member); }
void assign(std::size_t& member, const Json& value) { value.get_to(member); }
void assign(double& member, const Json& value) { value.get_to(member); }
void assign(Duration& member, const Json& value) { member = from_seconds(value.get<double>()); }
void assign(std::string& member, const Json& value) { value.get_to(member); }
void assign(Words& member, const Json& value) { value.get_to(member); }

void write(Json& value, double member) { value = member; }
void write(Json& value, Duration member) { value = to_seconds(member); }
void write(Json& value, const std::string& member) { value = member; }
void write(Json& value, const Words& member) { value = member; }

}  // namespace member

Key nested(std::string name, std::string help, Shape shape) {
  return {param::structure(std::move(name), std::move(help)), std::move(shape)};
}

Json Key::value() const {
  Json value;
  if (is_bound()) write_(member_, value);
  return value;
}

Json values_of(const Keys& keys, const Keys& defaults) {
  assert(keys.size() == defaults.size());
  Json values = Json::object();
  for (std::size_t index = 0; index < keys.size(); ++index) {
    if (Json value = keys[index].value(); value != defaults[index].value())
      values[keys[index].name] = std::move(value);
  }
  return values;
}

}  // namespace signgate::config
