#pragma once

#include <map>

#include "base/param.hpp"
#include "config/alarm_message_reader.hpp"
#include "config/plant.hpp"

namespace signgate::config {

/// For each model, the keys that its family adds to a device.
using Catalog = std::map<std::string, FamilyOptions>;

Words models_in(const Catalog& catalog);

class DeviceReader {
 public:
  /// The plant has its alarm tables.
  DeviceReader(const Catalog& catalog, const Plant& plant, PlantScope& scope,
               Diagnostics& diagnostics);

  Device read(const Node::Entry& entry) const;

 private:
  Keys keys_for(const Node& entry, Device& device) const;

  const Catalog& catalog_;
  PlantScope& plant_scope_;
  AlarmMessageReader alarm_messages_;
  Diagnostics& diagnostics_;
};

std::optional<Size> read_size(std::string_view typed);

}  // namespace signgate::config
