#pragma once

#include "device/clock_keeper.hpp"
#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {

/// An InView's own keys in the plant file. Where one is empty, the model or the bus decides.
struct Options {
  enum class Protocol { modbus, control };
  enum class Removal { slot, clear };

  Protocol protocol = Protocol::modbus;
  int partition = default_partition;
  std::optional<bool> colors;
  bool preload = false;
  std::optional<int> downloads_per_day;
  Duration rewrite_every = 2s;
  std::optional<int> witness;
  std::size_t alarm_pages = 20;
  std::optional<int> first_register;
  std::optional<std::string> slots;
  std::optional<int> last_slot;
  device::ClockKeeper::Options clock;
  std::optional<int> emergency_slot;  // no key: it is picked for the whole wire

  // Where a real sign may read the manuals otherwise than we do.
  std::optional<Framing::Address> download_address;
  bool download_lrc = false;
  bool queues_downloads = true;
  bool colons = true;
  bool read_queue = true;
  bool read_back = true;
  Removal remove_by = Removal::slot;
  TextVariables text_variables = TextVariables::exact;
  int largest_number = 65535;
  bool signed_registers = true;
  std::optional<std::size_t> lines;
  bool right_align = true;
  bool accents = true;
  bool tall_fonts = true;
  Duration erase_time = 2s;

  config::Keys keys() {
    using namespace param;
    const config::Keys usual{
        {protocol, choice("protocol", "modbus is acknowledged; control is for one-way wiring",
                          {"modbus", "control"})},
        {partition, integer("partition", "the size of the sign's message slots, in bytes", 50,
                            largest_partition)},
        {colors, boolean("colors", "false for a red-only sign")},
        {preload, boolean("preload", "load texts ahead of their first use, though they flash up")},
        {downloads_per_day,
         integer("downloads_per_day", "how often values, turns and repaints may load a text", 100,
                 100'000)},
        {rewrite_every, duration("rewrite_every",
                                 "the least time between downloads for changed values", 400ms, 1h)},
        {witness,
         integer("witness", "the register that reveals a power loss", 0, 99).or_word("off")},
        {alarm_pages,
         integer("alarm_pages", "how many alarms of its tables the sign holds at once", 1, 50)},
        {first_register,
         integer("first_register", "the first register that the gateway may pick", 0, 99)},
        {slots,
         param::text("slots", "the only slots that the gateway may write, such as 380..444")},
        {last_slot, integer("last_slot", "the gateway picks slots downwards from this one", 3,
                            alpha_industrial::last_slot)}};
    const config::Keys other_readings{
        {download_address,
         choice("download_address", "where a download names its sign", to_words(address_names))},
        {download_lrc, boolean("download_lrc", "whether a download ends in an LRC")},
        {queues_downloads,
         boolean("queues_downloads", "false for a sign that does not queue what it is sent")},
        {colons, boolean("colons", "false shows a point for each colon")},
        {read_queue, boolean("read_queue", "false for a sign whose queue does not read back")},
        {read_back, boolean("read_back", "false drives the sign blind")},
        {remove_by,
         choice("remove_by", "how a message is taken out of the queue", {"slot", "clear"})},
        {text_variables, choice("text_variables", "how the sign draws a text variable",
                                {"exact", "padded", "off"})},
        {largest_number,
         integer("largest_number", "the most that a register is drawn as", 9, 65535)},
        {signed_registers,
         boolean("signed_registers", "false keeps negative numbers out of registers")},
        {lines, integer("lines", "the most lines that the sign draws apart", 1, 5)},
        {right_align,
         boolean("right_align", "false for firmware without <right> and <scroll-right>")},
        {accents, boolean("accents", "false keeps to ASCII")},
        {tall_fonts, boolean("tall_fonts", "false leaves out <huge> and <double-high>")},
        {erase_time, duration("erase_time", "how long erasing or partitioning takes", 2s, 30s)}};
    return usual + clock.keys() + other_readings;
  }
};

inline const Options& options_of(const config::Device& device) {
  return device.family_options.as<Options>();
}

}  // namespace signgate::alpha_industrial
