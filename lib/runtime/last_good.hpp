#pragma once

#include "config/plant.hpp"
#include "config/plant_files.hpp"
#include "families/registry.hpp"

// The last plant file that was accepted, kept with its maps and tables. All calls block.
namespace signgate::runtime {

struct LoadedPlant {
  /// For running it, so what only the service can read must be there too.
  static LoadedPlant load(const std::filesystem::path& file, const families::Registry& registry,
                          config::PlantFiles files = {});

  config::Plant plant;
  config::PlantFiles files;
  config::Diagnostics diagnostics;
};

struct LastGood {
  std::filesystem::path file;
  config::PlantFiles files;
  std::filesystem::path state_dir;
  /// In the default folder, for a day on which the file no longer says where `state_dir` is.
  bool leaves_link = false;
};

/// Its value is a warning, or empty.
Result<std::string> write_last_good(const LastGood& good);

/// `state_dir` is what could be read of the file that has errors, and may be empty. The copy can
/// have errors too, as when its secret has gone.
Result<LoadedPlant> load_last_good(const std::filesystem::path& file,
                                   const std::filesystem::path& state_dir,
                                   const families::Registry& registry);

/// Of each file, by path. They never leave the process, as a password could be guessed from them.
using Digests = std::map<std::string, std::size_t>;
Digests digests_of(const config::PlantFiles& files);
/// Those that are no longer so on the disk.
Words changed_files(const Digests& digests);

}  // namespace signgate::runtime
