#pragma once

#include <map>

#include "base/param.hpp"
#include "config/device.hpp"
#include "config/node.hpp"

namespace signgate::config {

/// For each model, the keys that its family adds to a device.
using Catalog = std::map<std::string, Params>;

Words models_in(const Catalog& catalog);

class DeviceReader {
 public:
  DeviceReader(const Catalog& catalog, Diagnostics& diagnostics);

  Device read(const Node::Entry& entry) const;

 private:
  Params keys_for(const Node& device) const;

  const Catalog& catalog_;
  Diagnostics& diagnostics_;
  Params common_keys_;
};

std::optional<Size> read_size(std::string_view typed);

}  // namespace signgate::config
