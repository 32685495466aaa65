#pragma once

#include <vector>

#include "config/device_reader.hpp"
#include "device/family.hpp"

namespace signgate::families {

class Registry {
 public:
  Registry();

  const std::vector<device::Family>& all() const { return families_; }
  /// Null for an unknown model.
  const device::Family* of_model(std::string_view model) const;
  const config::Catalog& catalog() const { return catalog_; }

 private:
  std::vector<device::Family> families_;
  config::Catalog catalog_;
};

}  // namespace signgate::families
