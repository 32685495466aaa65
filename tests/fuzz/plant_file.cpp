// Any plant file is read and checked, or refused with an error.
#include "check/plant_file.hpp"
#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  config::Diagnostics diagnostics;
  const config::Plant plant = check::load_plant(test::FuzzInput(data, size).bytes(),
                                                SOURCE_DIR "/config/plant.yaml", diagnostics);
  for (const config::Device& device : plant.devices)
    test::insist(device.family != nullptr || !diagnostics.ok());
  return 0;
}
