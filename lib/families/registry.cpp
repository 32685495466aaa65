#include "families/registry.hpp"

#include <cassert>

#include "families/built_in.hpp"

namespace signgate::families {

Registry::Registry() {
  // A device outlives the loading that made it, so every loading shares these.
  static const std::vector<Entry> shared = built_in();
  for (const Entry& family : shared) add(family);
}

void Registry::add(const Entry& family) {
  families_.push_back(family);
  for (const std::string& model : family->models) {
    assert(!catalog_.contains(model));
    catalog_[model] = family->defaults;
  }
}

Registry::Entry Registry::of_model(std::string_view model) const {
  const auto found = std::ranges::find_if(
      families_, [&](const Entry& family) { return contains(family->models, model); });
  return found == families_.end() ? nullptr : *found;
}

}  // namespace signgate::families
