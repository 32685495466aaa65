#pragma once

#include <map>
#include <set>

#include "config/device.hpp"
#include "device/simulator.hpp"

namespace signgate::alpha2 {

class Simulator final : public device::Simulator {
 public:
  explicit Simulator(const config::Device& device);

  Duration turnaround() const override { return 6ms; }
  void power_cycle(TimePoint now) override;
  /// An address, to a value or to "unset" as if the program lacked it; or display, to a text.
  Result<> set(std::string_view name, std::string_view value) override;
  Json inspect() const override;
  text::Panel panel() const override { return {.width = 72, .height = 32}; }
  std::vector<text::Markup> pages(TimePoint now) const override;

 private:
  using Place = std::pair<int, int>;  // device code and number
  /// The data of the reply, none for an ACK; or a NAK's code.
  using Answer = tl::expected<std::optional<Bytes>, int>;

  Bytes receive(char byte, TimePoint now) override;
  Answer execute(int command, ByteView data);
  Answer read_places(ByteView data);
  Answer write_places(ByteView data);
  Answer write_clock(ByteView data);
  Bytes clock() const;
  Bytes display() const;
  /// 0 if there is no such place.
  std::size_t size_of(const Place& place) const;

  int station_;
  Bytes frame_;
  TimePoint last_byte_ = long_ago;
  std::map<Place, Bytes> values_;
  std::set<Place> unset_;
  std::vector<std::string> listed_;
  Bytes clock_;
  std::string display_ = "Alpha2";
  bool running_ = true;
  int reads_ = 0;
  int writes_ = 0;
};

}  // namespace signgate::alpha2
