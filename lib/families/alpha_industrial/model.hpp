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
inline constexpr std::chrono::seconds longest_hold = 5s;
inline constexpr Duration inview_download_pause = 300ms;
inline constexpr Duration alpha_download_pause = 350ms;

/// How a packet of function 01 is put on the wire.
struct Framing {
  enum class Address {
    both,       // after the colon, and again inside the packet
    frame,      // after the colon only
    broadcast,  // nowhere, as in most of the manuals' examples
  };

  Address address = Address::both;
  bool lrc = false;
  bool colons = true;  // false: the sign takes a colon for the start of a frame

  bool operator==(const Framing&) const = default;
};

inline constexpr std::array<std::string_view, 3> address_names{"both", "frame", "broadcast"};

enum class TextVariables { exact, padded, none };

/// One sign's model and the settings that go with it.
struct Model {
  Dialect dialect = Dialect::inview;
  text::Panel panel;
  int address = 1;
  Duration neighbours_pause{};
  bool control = false;  // Ctrl-T and Ctrl-V instead of Modbus
  int partition = default_partition;
  std::chrono::seconds hold = 3s;
  bool has_compact_flash = false;

  // Where the manuals leave room for doubt.
  Framing framing;
  bool reads_back = true;
  bool reads_queue = true;
  bool removes_by_clearing = false;
  TextVariables text_variables = TextVariables::exact;
  int largest_number = 65535;  // in a register
  bool signed_registers = true;
  Duration erase_time = 2s;

  void use(const Framing& other);
  bool acknowledges() const { return !control && address != broadcast_address; }
  /// Ctrl-V writes one register at a time, so the digits of 0:59 would pass through 1:59.
  bool writes_clocks_as_text() const {
    return control && dialect == Dialect::inview && text_variables != TextVariables::none;
  }
  Duration download_pause() const {
    return std::max(dialect == Dialect::inview ? inview_download_pause : alpha_download_pause,
                    neighbours_pause);
  }
};

Words model_names();
Model model_of(const config::Device& device);

inline bool slot_exists(int slot, int partition) {
  return slot == background_slot ||
         (slot >= 1 && slot <= std::min(last_slot, memory_bytes / partition));
}

}  // namespace signgate::alpha_industrial
