#pragma once

#include <map>

#include "config/device.hpp"
#include "device/simulator.hpp"

namespace signgate::titan {

class Simulator final : public device::Simulator {
 public:
  explicit Simulator(const config::Device& device);

  Duration turnaround() const override { return is_storing_ && has("slow_store") ? 300ms : 2ms; }
  void power_cycle(TimePoint now) override;
  /// contact0 to contact7, locked and longest_message, besides the quirks.
  Result<> set(std::string_view name, std::string_view value) override;
  Json inspect() const override;
  text::Panel panel() const override { return panel_; }
  std::vector<text::Markup> pages(TimePoint now) const override;

 private:
  /// The reply's data, or an error code.
  using Answer = tl::expected<Bytes, int>;

  struct Message {
    Bytes data;
    text::Markup markup;
    int seconds = 0;
    int next = 0;
  };

  struct LineSettings {
    Bytes rs485;
    Bytes rs232;
  };

  Bytes receive(char byte, TimePoint now) override;
  Bytes reply_to(ByteView frame, const Answer& answer) const;
  int take_line(ByteView& rest, text::Style& style, text::Line& line) const;
  Answer execute(int command, int sub, ByteView data, TimePoint now);
  Answer report(int command, int sub) const;
  Answer handle_message(int command, ByteView data, TimePoint now);
  Answer handle_settings(int command, ByteView data, TimePoint now);
  tl::expected<Message, int> parse(ByteView data) const;

  text::Panel panel_;
  int address_;
  Bytes frame_;
  std::optional<Message> showing_;
  TimePoint shown_at_;
  std::map<int, Message> store_;
  LineSettings settings_;
  LineSettings nvram_;
  int contacts_ = 0;
  bool locked_ = false;
  TimePoint deaf_until_ = long_ago;
  bool is_storing_ = false;
  std::size_t longest_ = 250;
  int stored_writes_ = 0;
  int paints_ = 0;
  int beeps_ = 0;
};

}  // namespace signgate::titan
