// Any plant file is read, or refused with an error.
#include "config/loader.hpp"
#include "families/registry.hpp"
#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  static const config::Catalog catalog = families::Registry().catalog();
  config::Diagnostics diagnostics;
  const config::Plant plant = config::read_plant(
      test::FuzzInput(data, size).bytes(), SOURCE_DIR "/config/plant.yaml", catalog, diagnostics);
  for (const config::Device& device : plant.devices)
    test::insist(catalog.contains(device.model) || !diagnostics.ok());
  return 0;
}
