#include "config/family_options.hpp"

#include <cassert>

#include "base/json.hpp"

namespace signgate::config {

void FamilyOptions::set(std::string_view key, std::string_view typed) {
  for (const Key& known : keys()) {
    if (known.name != key) continue;
    const Result<Json> value = read_param(known, typed);
    assert(value);
    known.store(*value);
  }
}

std::string FamilyOptions::text() const {
  FamilyOptions copy = *this;
  std::string text;
  for (const Key& key : copy.keys()) text += dump(key.value()) + '\n';
  return text;
}

}  // namespace signgate::config
