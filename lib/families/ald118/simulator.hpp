#pragma once

#include <array>

#include "config/device.hpp"
#include "device/simulator.hpp"

namespace signgate::ald118 {

class Simulator final : public device::Simulator {
 public:
  explicit Simulator(const config::Device& device);

  void power_cycle(TimePoint now) override;
  /// index_base, and naks: how many of the next requests are taken for damaged; besides the quirks.
  Result<> set(std::string_view name, std::string_view value) override;
  Json inspect() const override;
  text::Panel panel() const override { return panel_; }
  std::vector<text::Markup> pages(TimePoint now) const override;
  text::Picture picture(TimePoint now) const override;

 private:
  struct Screen {
    int duration = 0;
    std::optional<Bytes> string;
    std::optional<Bytes> started;  // the string as of the last message 4
    int font = 0;
    Bytes colors;  // for each row of each frame
    std::vector<Bytes> bits;
  };

  struct Bank {
    int frames = 1;
    std::vector<Screen> screens;
  };

  /// What follows return code 0; nothing for return code 1.
  using Answer = std::optional<Bytes>;

  Bytes receive(char byte, TimePoint now) override;
  Bytes reply(const Bytes& body) const;
  Answer execute(ByteView body);
  Answer configure(ByteView body);
  Answer load_string(ByteView body);
  Answer access_row(ByteView body);
  Answer read_configuration() const;
  Answer read_string(ByteView body);
  int base() const { return has("counts_from_0") ? 0 : base_; }
  Screen* screen_at(int display, int number);
  text::Markup markup_of(const Screen& screen) const;

  text::Panel panel_;
  int address_;
  int base_;
  Bytes frame_;
  TimePoint last_byte_ = long_ago;
  std::array<Bank, 3> banks_;  // stored, transient, scrolling
  std::optional<int> running_ = 0;
  int naks_ = 0;
  int stored_writes_ = 0;
  int paints_ = 0;
  int starts_ = 0;
};

}  // namespace signgate::ald118
