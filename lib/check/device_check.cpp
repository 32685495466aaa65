#include "check/checks.hpp"
#include "device/dry_driver.hpp"

namespace signgate::check {
namespace {

void check_abilities(const config::Device& device, const device::Family& family,
                     config::Diagnostics& diagnostics) {
  if (!family.is_sign && device.has_messages())
    diagnostics.error(device.position_of("messages"), "{} is not a sign, so it takes no messages",
                      device.model);
  if (!family.is_sign && !device.variables.empty())
    diagnostics.error(device.position_of("variables"),
                      "{} is not a sign; its values go under 'points'", device.model);
  if (!family.has_points && !device.points.empty())
    diagnostics.error(device.position_of("points"),
                      "{} has no points; a sign's values go under 'variables'", device.model);
  for (const config::Message& message : device.messages) {
    if (!family.has_slots && message.slot && !message.markup) {
      diagnostics.error(message.at, "{} keeps no messages by slot; give {} a 'text'", device.model,
                        quote(message.name));
    }
  }
  // A map must survive a change of model, so an entry that means nothing here is no error.
  if (device.gives("brightness") && !family.can_dim)
    diagnostics.warn(device.position_of("brightness"),
                     "{} cannot be dimmed, so brightness does nothing", device.model);
  for (const std::string& name : device.allow) {
    if (!index_named(family.commands, name)) {
      diagnostics.warn(device.position_of("allow"), "{} has no command {} to allow; {}",
                       device.model, quote(name), suggest(name, names_in(family.commands)));
    }
  }
}

void check_texts(const device::Driver& driver, const device::Family& family,
                 config::Diagnostics& diagnostics) {
  const config::Device& device = driver.context().config;
  for (const config::Message& message : device.messages) {
    if (!message.markup) continue;
    if (const auto room = driver.room_for(*message.markup); room.needed > room.limit) {
      diagnostics.error(message.at,
                        "message {} is too long: it takes {} bytes, and its slot has {}; {}",
                        quote(message.name), room.needed, room.limit, family.too_long_advice);
    }
    for (const std::string& loss : driver.losses_in(*message.markup))
      diagnostics.warn(message.at, "on {}, {}", device.model, loss);
  }
}

}  // namespace

device::Driver::Demand DeviceCheck::check(config::Device& device, const config::Bus& bus,
                                          const std::vector<const config::Device*>& neighbours) {
  const device::Family& family = *device.family;
  check_abilities(device, family, diagnostics_);
  family.check(device, neighbours, diagnostics_);
  const device::DryDriver driver(device, bus);
  check_bindings(*driver, family, plant_, diagnostics_);
  if (family.is_sign) check_texts(*driver, family, diagnostics_);
  // The rest relies on every name being known.
  if (!diagnostics_.ok()) return {};
  if (family.is_sign) {
    variables_.check(*driver, diagnostics_);
    check_alarm_texts(*driver, family);
  }
  return driver->demand();
}

}  // namespace signgate::check
