#include "families/registry.hpp"

#include "families/ald118/family.hpp"
#include "families/alpha2/family.hpp"
#include "families/alpha_classic/family.hpp"
#include "families/alpha_industrial/family.hpp"
#include "families/titan/family.hpp"

namespace signgate::families {

Registry::Registry()
    : families_{
          alpha_industrial::family(), titan::family(),         ald118::family(),
          alpha2::family(),           alpha_classic::family(),
      } {
  for (const device::Family& family : families_) {
    for (const std::string& model : family.models) catalog_[model] = family.defaults;
  }
}

const device::Family* Registry::of_model(std::string_view model) const {
  const auto found =
      std::find_if(families_.begin(), families_.end(),
                   [&](const device::Family& family) { return contains(family.models, model); });
  return found == families_.end() ? nullptr : &*found;
}

}  // namespace signgate::families
