#include "support/sign_kinds.hpp"

#include "families/registry.hpp"
#include "support/rig.hpp"

namespace signgate::test {

std::string SignKind::plant(const std::string& more) const {
  return Rig::one(model, keys + "\n" + more);
}

std::vector<SignKind> sign_kinds() {
  std::vector<SignKind> kinds;
  const families::Registry registry;
  for (const auto& entry : registry.all()) {
    const device::Family& family = *entry;
    if (!family.is_sign) continue;
    if (family.samples.empty()) kinds.push_back({family.models.front()});
    for (const device::Family::Sample& sample : family.samples)
      kinds.push_back({sample.model, sample.keys});
  }
  return kinds;
}

}  // namespace signgate::test
