#pragma once

#include <memory>

#include "device/command.hpp"
#include "device/simulator.hpp"
#include "device/verify_session.hpp"

namespace signgate::protocol {
struct Definition;
}

namespace signgate::device {

enum class Reach { bus, broker, browser };

/// The kinds of binary Modbus that a family speaks.
enum class Modbus { none, tcp, rtu_and_tcp };

template <class Made>
inline constexpr auto maker = [](const auto& from) { return std::make_unique<Made>(from); };

/// All that the rest of the gateway knows of one protocol.
struct Family {
  struct Addresses {
    int first = 1;
    int last = 1;
    int usual = 1;
    std::optional<int> broadcast;
    std::optional<int> anyone;  // every device answers it
  };

  std::string name;  // for people
  Words models;
  std::shared_ptr<const protocol::Definition> definition;  // if it is written in YAML
  Reach reach = Reach::bus;
  Modbus modbus = Modbus::none;
  bool is_sign = true;
  bool has_points = false;
  bool can_dim = false;
  bool has_slots = false;          // messages and variables can be in the sign already
  config::FamilyOptions defaults;  // its own keys under a device
  Commands commands;

  WireFormat wire;
  bool baud_must_be_given = false;
  bool fits_seven_bits = false;
  Duration response_timeout = 100ms;
  Bytes heartbeat;
  Addresses addresses;
  bool needs_own_port = false;
  std::string one_way_key;  // what a device that cannot answer needs in the plant file
  std::string too_long_advice = "shorten it";

  /// Completes a device's entry and reports what the model cannot do. `neighbours` are the other
  /// devices on its bus.
  std::function<void(config::Device& device, const std::vector<const config::Device*>& neighbours,
                     config::Diagnostics&)>
      check;

  /// Once all the devices of a bus have been checked: completes what they must have in common.
  std::function<void(const std::vector<config::Device*>&, const config::Bus&)> share_wire =
      [](const auto&, const auto&) {};
  std::function<std::unique_ptr<Driver>(Context)> make_driver;
  std::function<std::unique_ptr<Simulator>(const config::Device&)> make_simulator;
  /// Tries a real device, for `signgate verify`. It erases nothing.
  std::function<Result<>(const config::Device&, VerifySession&)> verify;
};

}  // namespace signgate::device
