#pragma once

#include <array>
#include <map>

#include "device/simulated_clock.hpp"
#include "device/simulator.hpp"
#include "families/alpha_industrial/model.hpp"
#include "families/alpha_industrial/simulated_queue.hpp"

namespace signgate::alpha_industrial {

class Simulator final : public device::Simulator {
 public:
  explicit Simulator(const config::Device& device);

  void power_cycle(TimePoint now) override;
  Json inspect() const override;
  text::Panel panel() const override;
  std::vector<text::Markup> pages(TimePoint now) const override;

 private:
  struct Stored {
    int priority = 0;
    text::Markup markup;
  };

  enum class QueueUse { none, add_remove, priority };

  Bytes receive(char byte, TimePoint now) override;
  bool is_for_me(int address) const;

  void control_message(const Words& fields);
  void control_variable(ByteView data);
  Bytes modbus(ByteView digits);
  std::optional<Bytes> read_registers(int first, int count) const;
  bool write_register(int number, int value);
  bool change_queue(int function, int slot);
  void enqueue(int slot, bool by_download = false);
  void function_01(ByteView frame, TimePoint now);
  void packet(ByteView data, TimePoint now);
  void download(ByteView data, std::size_t packet_size);
  void special_function(ByteView data, TimePoint now);
  text::Markup message_in(int slot) const;
  void draw_call(const text::Span& call, text::Line& line) const;
  std::vector<text::Markup> lay_out(text::Markup message) const;

  Model model_;
  Bytes frame_;
  std::array<int, variable_count> registers_{};
  std::map<int, std::string> texts_;
  std::map<int, Stored> memory_;
  SimulatedQueue queue_{*this};
  QueueUse queue_use_ = QueueUse::none;
  bool clock_in_queue_ = false;
  device::SimulatedClock clock_;
  bool heartbeat_ = false;
  TimePoint last_heard_ = long_ago;
  TimePoint deaf_until_ = long_ago;
  Duration longest_silence_{};
  int downloads_ = 0;
  int clock_sets_ = 0;
};

/// The simulator's reading of a message's body, by the manual's tables. A call of register 7
/// becomes the variable "7", and of text variable 7 the variable "A7", with its length in `number`.
Result<text::Markup> decode_body(const Model& model, const device::Simulator& sign, ByteView body);

}  // namespace signgate::alpha_industrial
