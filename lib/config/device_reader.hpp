#pragma once

#include <map>

#include "config/plant.hpp"

namespace signgate::config {

/// For each model, the keys that its family adds to a device.
using Catalog = std::map<std::string, FamilyOptions>;

Words models_in(const Catalog& catalog);

Device read_device(const Node::Entry& entry, const Catalog& catalog,
                   const std::vector<AlarmTable>& tables, PlantScope& plant);

}  // namespace signgate::config
