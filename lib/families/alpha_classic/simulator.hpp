#pragma once

#include <map>

#include "config/device.hpp"
#include "device/simulated_clock.hpp"
#include "device/simulator.hpp"

namespace signgate::alpha_classic {

class Simulator final : public device::Simulator {
 public:
  explicit Simulator(const config::Device& device);

  Duration turnaround() const override { return has("slow_replies") ? 800ms : 2ms; }
  /// As with a flat battery.
  void power_cycle(TimePoint now) override;
  /// Takes `memory`, in bytes, besides the switches.
  Result<> set(std::string_view name, std::string_view value) override;
  Json inspect() const override;
  text::Panel panel() const override { return panel_; }
  std::vector<text::Markup> pages(TimePoint now) const override;

 private:
  struct File {
    Bytes entry;  // in the memory configuration
    std::size_t size = 0;
    Bytes data;
    bool is_written = false;

    char type() const { return entry[1]; }
  };

  Bytes receive(char byte, TimePoint now) override;
  Bytes take_packet(ByteView packet, TimePoint now);
  Bytes complain(int bit, const std::string& what);
  File* find(char label, char type);
  Bytes answer(ByteView command, TimePoint now);
  std::optional<Bytes> read_file(char command, char label, TimePoint now);
  std::optional<Bytes> read_setting(char label);
  void write_file(char command, char label, ByteView data);
  void write_picture(char label, ByteView data);
  bool special_function(ByteView function, TimePoint now);
  bool configure(ByteView entries);
  void erase();
  Bytes with_strings(ByteView text) const;

  text::Panel panel_;
  int address_;
  bool is_betabrite_;
  std::size_t memory_;

  Bytes packet_;
  int leading_nuls_ = 0;
  TimePoint last_byte_ = long_ago;
  Duration wait_in_picture_{};
  TimePoint deaf_until_ = long_ago;
  int errors_ = 0;

  std::map<char, File> files_;
  Bytes sequence_;
  Bytes earlier_sequence_;
  TimePoint sequence_takes_effect_ = long_ago;
  Bytes last_priority_text_;
  TimePoint blank_until_ = long_ago;
  TimePoint erased_at_ = long_ago;
  bool just_erased_ = false;
  bool dark_ = false;
  Bytes speaker_ = "FF";
  device::SimulatedClock clock_;
  int erasures_ = 0;
  int text_writes_ = 0;
  int tones_ = 0;
  int blanking_reads_ = 0;
  int unwritten_reads_ = 0;
};

/// For the simulator: a TEXT file's pages, once its STRING calls have been filled in. A bitmap's
/// number is its label.
Result<std::vector<text::Markup>> decode_text(ByteView data, const text::Charset& charset,
                                              bool knows_wide_code);

}  // namespace signgate::alpha_classic
