#pragma once

#include "device/family.hpp"
#include "mqtt/message.hpp"

// What can be found wrong with a plant file once it has been read. Each check has a source file.
namespace signgate::check {

/// What signs make of the words that the plant file gives their variables.
class VariableCheck {
 public:
  /// Warns of the labels, placeholders and colours that it draws otherwise than they are written.
  void check(const device::Driver& driver, config::Diagnostics& diagnostics);

  /// The number of characters at which a message's values make it too wide, if that is ten or less.
  std::optional<std::size_t> too_wide_at(const config::Message& message,
                                         const device::Driver& driver);

 private:
  /// With the longest that each variable can show of its labels and of what `values_of` gives.
  text::Markup filled(const config::Message& message, const device::Driver& driver,
                      const std::function<Words(const config::Variable&)>& values_of);

  // A thousand signs may share a top-level variable's labels, so those are gone through once.
  std::set<std::tuple<const config::Variable*, std::string, text::Charset>> checked_labels_;
  std::map<std::pair<const config::Variable*, text::Charset>, std::string> longest_labels_;
};

/// Goes through the devices of one plant file.
class DeviceCheck {
 public:
  DeviceCheck(const config::Plant& plant, config::Diagnostics& diagnostics)
      : plant_(plant), diagnostics_(diagnostics) {}

  /// Completes a device's entry, and reports what its model cannot do or must do differently.
  /// Returns what it asks of the wire, unless the file has errors.
  device::Driver::Demand check(config::Device& device, const config::Bus& bus,
                               const std::vector<const config::Device*>& neighbours);

 private:
  void check_alarm_texts(const device::Driver& driver, const device::Family& family);

  const config::Plant& plant_;
  config::Diagnostics& diagnostics_;
  VariableCheck variables_;
  std::map<std::pair<std::string, text::Charset>, std::vector<logic::Alarm>> samples_by_table_;
};

/// Completes the bus from its devices' families, and checks them.
void check_bus(config::Bus& bus, const std::vector<config::Device*>& all, DeviceCheck& device_check,
               config::Diagnostics& diagnostics);

/// Warns of a table, or a row of it, that no sign shows.
void check_reach(const config::AlarmTable& table, const config::Plant& plant,
                 config::Diagnostics& diagnostics);

/// Warns of a zone that no alarm of its tables has.
void check_filter(const config::AlarmFilter& filter, const config::Plant& plant,
                  config::Diagnostics& diagnostics);

/// Reports outputs that cannot be written, that share a place, or that feed their own inputs.
void check_outputs(const config::Plant& plant, config::Diagnostics& diagnostics);

/// Whether an argument of a binding takes its value from the payload.
bool uses_payload(const Json& argument);

/// The binding's arguments with the payload's value in place of each $value.
Json bound_arguments(const config::Binding& binding, const std::string& value);

/// Reports the bindings of a device whose commands would be rejected, or would mislead.
void check_bindings(const device::Driver& driver, const device::Family& family,
                    const config::Plant& plant, config::Diagnostics& diagnostics);

/// What the plant file asks of one wire.
struct BusLoad {
  double polling = 0;  // the share of the wire that polls need
  Duration round{};    // the time in which every value can change once, beside the polls
};

BusLoad load_of(const config::Bus& bus, const std::vector<device::Driver::Demand>& demands);

/// How long it takes until all signs of an idle wire show an emergency.
struct EmergencyTime {
  Duration time{};
  std::size_t signs = 0;
  bool is_broadcast = false;
};

/// For the longest one of each sign's messages, or else for a short word.
EmergencyTime emergency_time_of(const config::Bus& bus,
                                const std::vector<const device::Driver*>& drivers);

/// Warns if the wire cannot carry it.
void check_load(const BusLoad& load, const config::Bus& bus,
                const std::vector<const config::Device*>& devices,
                config::Diagnostics& diagnostics);

/// As few as `max_subscriptions` asks for, with room for the marker's.
std::vector<mqtt::Subscription> within_cap(std::vector<mqtt::Subscription> wanted,
                                           const config::Mqtt& settings);

/// The filters that the cap makes of the plant file's topics, for `check`. Empty without a cap.
Words capped_filters(const config::Plant& plant);

void check_subscription_cap(const config::Plant& plant, config::Diagnostics& diagnostics);

/// Its certificate, and the tables that take uploads.
void check_console(const config::Plant& plant, config::Diagnostics& diagnostics);

}  // namespace signgate::check
