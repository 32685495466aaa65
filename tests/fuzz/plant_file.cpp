// Any plant file: it is refused with errors, or its devices can be made.
#include "gateway/plant_file.hpp"

#include "gateway/plant.hpp"
#include "support/fuzz_input.hpp"
#include "support/rig.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  const families::Registry registry;
  config::Diagnostics diagnostics;
  config::Plant config = gateway::load_plant(
      test::FuzzInput(data, size).bytes(), SOURCE_DIR "/config/plant.yaml", registry, diagnostics);
  if (!diagnostics.ok()) return 0;
  test::MemoryStorage storage;
  Log log([](Level, const std::string&) {});
  gateway::Plant plant(registry, storage, log,
                       {[] { return TimePoint(); }, [] { return WallTime(); }});
  plant.configure(std::move(config));
  return 0;
}
