#pragma once

#include <array>
#include <map>

#include "device/simulated_clock.hpp"
#include "device/simulator.hpp"
#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {

class Simulator final : public device::Simulator {
 public:
  explicit Simulator(Model model);

  void power_cycle(TimePoint now) override;
  Json inspect() const override;
  text::Panel panel() const override { return model_.panel; }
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
  void enqueue(int slot);
  void packet(ByteView data, TimePoint now);
  void download(ByteView data, std::size_t packet_size);
  void special_function(ByteView data, TimePoint now);
  text::Markup message_in(int slot) const;

  Model model_;
  Bytes frame_;
  std::array<int, variable_count> registers_{};
  std::map<int, std::string> texts_;
  std::map<int, Stored> memory_;
  std::vector<int> queue_;
  QueueUse queue_use_ = QueueUse::none;
  bool clock_in_queue_ = false;
  device::SimulatedClock clock_;
  bool heartbeat_ = false;
  TimePoint last_heard_ = long_ago;
  Duration longest_silence_{};
  int downloads_ = 0;
  int clock_sets_ = 0;
};

}  // namespace signgate::alpha_industrial
