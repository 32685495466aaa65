#pragma once

#include <filesystem>

#include "config/plant.hpp"
#include "config/plant_files.hpp"

namespace signgate::config {

/// For each model, the keys that its family adds to a device.
using Catalog = std::map<std::string, FamilyOptions>;

/// The models that a plant file can name, and to which it can add.
class Models {
 public:
  virtual ~Models() = default;

  virtual const Catalog& catalog() const = 0;
  /// From an entry under `protocols`, or a file. It is null if the file could not be read.
  virtual void define(const std::string& model, const NodePtr& protocol,
                      Diagnostics& diagnostics) = 0;
};

Device read_device(const Node::Entry& entry, const Catalog& catalog,
                   const std::vector<AlarmTable>& tables, PlantScope& plant);

/// Reads all that it can and reports the rest. `file` names the text in errors, and relative paths
/// start beside it.
Plant read_plant(ByteView content, const std::filesystem::path& file, PlantFiles& files,
                 Models& models, Diagnostics& diagnostics);

inline constexpr std::string_view service_state_dir = "/var/lib/signgate";
/// The one folder beside its plant file in which the service may write.
inline constexpr std::string_view service_tables_dir = "/etc/signgate/tables/";

/// For a plant file without `state_dir`.
std::filesystem::path default_state_dir();

/// A JSON Schema for editors, made from the tables that the loader reads.
Json plant_schema(const Catalog& catalog, const Shape& protocol);

}  // namespace signgate::config
