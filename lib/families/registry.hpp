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
  config::Catalog catalog() const;

 private:
  std::vector<device::Family> families_;
};

}  // namespace signgate::families
