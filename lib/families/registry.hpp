#pragma once

#include "config/loader.hpp"
#include "device/family.hpp"

namespace signgate::families {

/// The families that one plant file can name. Loading makes it, gives each device its family, and
/// leaves it with the plant; nothing else is handed one.
class Registry {
 public:
  using Entry = std::shared_ptr<const device::Family>;

  /// With those that are built in.
  Registry();

  void add(const Entry& family);

  const std::vector<Entry>& all() const { return families_; }
  /// Null for an unknown model.
  Entry of_model(std::string_view model) const;
  const config::Catalog& catalog() const { return catalog_; }

 private:
  std::vector<Entry> families_;
  config::Catalog catalog_;
};

}  // namespace signgate::families
