#pragma once

#include <map>

#include "base/param.hpp"
#include "config/device.hpp"
#include "config/node.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

/// For each model, the keys that its family adds to a device.
using Catalog = std::map<std::string, Params>;

Words models_in(const Catalog& catalog);

class DeviceReader {
 public:
  DeviceReader(const Catalog& catalog, const std::vector<Variable>& plant_variables,
               Diagnostics& diagnostics);

  Device read(const Node::Entry& entry) const;

 private:
  Params keys_for(const Node& device) const;

  const Catalog& catalog_;
  PlantVariables plant_variables_;
  Diagnostics& diagnostics_;
  Params common_keys_;
};

std::optional<Size> read_size(std::string_view typed);

}  // namespace signgate::config
