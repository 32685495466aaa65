#include "gateway/writes.hpp"

#include "base/scalar.hpp"

namespace signgate::gateway {
namespace {

void act_on(Plant& plant, const device::Reading& reading, device::Device& device,
            const device::Request& request, TimePoint now) {
  if (reading.replayed)
    return plant.reject(
        device.name(), request,
        {ErrorCode::retained, "a retained message never writes a point or runs a command"});
  if (!reading.good)
    return plant.reject(device.name(), request,
                        {ErrorCode::bad_payload, "the value is null, or its source marks it bad"});
  plant.submit(device.name(), request, now);
}

}  // namespace

void set_named(Plant& plant, device::Device& device, const std::string& name,
               const device::Reading& reading, std::string_view origin, TimePoint now) {
  const config::Device& entry = device.config();
  if (const auto variable = index_named(entry.variables, name))
    return plant.feed({&device, Input::Kind::variable, *variable}, reading, origin, now);
  if (index_named(entry.points, name)) return write_point(plant, device, name, reading, now);
  if (constexpr std::string_view alarm = "alarm/"; name.starts_with(alarm))
    return switch_alarm(plant, device, name.substr(alarm.size()), reading, now);
  if (name == "show/text") return show_text(plant, device, reading, now);
  Words known = names_in(entry.variables);
  for (const config::Point& point : entry.points) known.push_back(point.name);
  device.report({ErrorCode::bad_topic, fmt::format("{}: no variable or point {}; {}", origin,
                                                   quote(name), suggest(name, known))});
}

void write_point(Plant& plant, device::Device& device, const std::string& point,
                 const device::Reading& reading, TimePoint now) {
  const device::Request write{"set", {{"point", point}, {"value", reading.text}}};
  const auto& points = device.config().points;
  if (points[index_named(points, point).value()].writable)
    return act_on(plant, reading, device, write, now);
  plant.reject(device.name(), write,
               {ErrorCode::not_allowed, fmt::format("point {} is not writable", quote(point))});
}

void show_text(Plant& plant, device::Device& device, const device::Reading& reading,
               TimePoint now) {
  act_on(plant, reading, device,
         reading.good && reading.text.empty() ? device::Request{"hide"}
                                              : device::Request{"show", {{"text", reading.text}}},
         now);
}

void switch_alarm(Plant& plant, device::Device& device, const std::string& message,
                  const device::Reading& reading, TimePoint now) {
  const auto on = read_truth(trim(reading.text));
  const device::Request request{on.value_or(true) ? "raise" : "lower", {{"message", message}}};
  if (on || !reading.good) return act_on(plant, reading, device, request, now);
  plant.reject(device.name(), request,
               {ErrorCode::bad_payload, quote(reading.text) + " is neither true nor false"});
}

}  // namespace signgate::gateway
