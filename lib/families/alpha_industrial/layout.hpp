#pragma once

#include <optional>
#include <vector>

#include "device/lineup.hpp"
#include "families/alpha_industrial/options.hpp"

namespace signgate::alpha_industrial {

/// The slots that belong to the gateway on one sign.
struct SlotRange {
  /// "380..444"; nothing if it is no range of slots.
  static std::optional<SlotRange> read(std::string_view typed);
  /// What the device's `slots` says.
  static std::optional<SlotRange> of(const config::Device& device);

  bool has(int slot) const { return slot >= first && slot <= last; }
  std::string text() const { return fmt::format("{}..{}", first, last); }

  int first = 1;
  int last = last_slot;
};

/// Where slots are picked unless the file says otherwise. These exist at every partition, and the
/// lower half is left to the messages that people number by hand.
inline constexpr SlotRange usual_slots{memory_bytes / largest_partition / 2,
                                       memory_bytes / largest_partition};

/// Which of the sign's registers and slots the gateway uses. The same entry always gives the same
/// layout; what does not fit is left without a place.
struct Layout {
  struct Place {
    std::optional<int> home;  // the register for values that one register can show
    int spare_first = 0;      // InView: its text variable. Alpha: registers for single digits
    int spare_count = 0;
  };

  std::vector<Place> variables;
  /// For each message, and last for `show`. A text that changes has two slots: the new one is
  /// loaded and checked while the old one still shows.
  std::vector<std::vector<int>> slots;
  std::vector<std::vector<int>> alarm_slots;  // two for each place
  /// The same for the notices beside the first. Until one is posted they are left to others, so
  /// they are not among the text slots.
  std::vector<std::vector<int>> notice_slots;
  int preview_slot = 0;           // also the spare one
  std::vector<int> text_slots;    // all that the gateway downloads to
  std::vector<int> picked_slots;  // all that the plant file does not name
  std::vector<int> table_slots;   // that rows of alarm tables name
  /// The same on all signs of an `all_listed` wire, for an emergency that is broadcast.
  std::optional<int> emergency_slot;
  std::optional<SlotRange> range;  // if the plant file gives one

  /// Holds a fixed number while the sign keeps its memory.
  std::optional<int> witness;

  std::vector<int> slots_of(const device::Page& page) const;
  /// The background message has no place among the numbered slots, so no range covers it.
  bool may_write(int slot) const { return !range || range->has(slot) || slot == background_slot; }
  std::vector<int> registers_used() const;
  std::vector<int> slots_used() const;
};

Layout layout_of(const config::Device& device, const Model& model);

/// Each sign on a wire gets slots of its own, so that a download which reaches the wrong sign
/// replaces none of its words.
void pick_slots_apart(const std::vector<const config::Device*>& neighbours, config::Device& device);

/// One that is free on all these signs, and that each may write. Without one, they get none.
void pick_emergency_slot(const std::vector<config::Device*>& devices, const config::Bus& bus);
/// Reports texts that find no slot, and slots that may be somebody else's.
void check_slots(const config::Device& device, const Model& model, const Layout& layout,
                 config::Diagnostics& diagnostics);

}  // namespace signgate::alpha_industrial
