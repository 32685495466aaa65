#pragma once

#include "config/device.hpp"
#include "text/panel.hpp"

namespace signgate::alpha_industrial {

enum class Dialect { alpha, inview };

inline constexpr int broadcast_address = 255;
inline constexpr int variable_count = 100;
inline constexpr int last_slot = 4000;
inline constexpr int background_slot = 4095;
inline constexpr int memory_bytes = 200'000;
inline constexpr int default_partition = 100;
inline constexpr int largest_partition = 450;

/// One sign's model and the settings that go with it.
struct Model {
  Dialect dialect = Dialect::inview;
  text::Panel panel;
  int address = 1;
  bool beside_alpha = false;  // on the same bus
  bool control = false;       // Ctrl-T and Ctrl-V instead of Modbus
  int partition = default_partition;
  std::chrono::seconds hold = 3s;

  bool acknowledges() const { return !control && address != broadcast_address; }
  Duration download_pause() const {
    return dialect == Dialect::inview && !beside_alpha ? 300ms : 350ms;
  }
};

Words model_names();
Model model_of(const config::Device& device);

inline bool slot_exists(int slot, int partition) {
  return slot == background_slot ||
         (slot >= 1 && slot <= std::min(last_slot, memory_bytes / partition));
}

}  // namespace signgate::alpha_industrial
