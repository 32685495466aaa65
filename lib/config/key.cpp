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

std::string text_of(Duration member) { return std::to_string(member.count()); }
std::string text_of(const std::string& member) { return dump(member); }
std::string text_of(const Words& member) { return dump(member); }

}  // namespace member

Keys operator+(Keys first, Keys second) {
  std::move(second.begin(), second.end(), std::back_inserter(first));
  return first;
}

Keys unbound(Keys keys) {
  for (Key& key : keys) key.unbind();
  return keys;
}

}  // namespace signgate::config
