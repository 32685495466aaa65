#include "routing/router.hpp"

namespace signgate::routing {
namespace {

Error is_computed(const Write& write, const std::string& name) {
  return error_of(ErrorCode::not_allowed, "{}: {} is computed, so it cannot be set",
                  write.event.origin, quote(name));
}

device::Request request_by(const Write& write, std::string command, Json arguments) {
  return {.command = std::move(command),
          .arguments = std::move(arguments),
          .delayed_since = write.delayed_since,
          .sender = std::string(write.sender)};
}

void act_on(gateway::Plant& plant, const Write& write, device::Device& device,
            const device::Request& request) {
  if (write.retained)
    return plant.reject(
        device.name(), request,
        {ErrorCode::retained, "a retained message never writes a point or runs a command"});
  if (!write.reading.good) return plant.reject(device.name(), request, device::marked_bad());
  plant.submit(device.name(), request, write.now);
}

}  // namespace

void set_named(gateway::Plant& plant, device::Device& device, const std::string& name,
               const Write& write) {
  if (const logic::Consumers* input = plant.logic().find_set_input(device.name(), name))
    return plant.logic().take(*input, write.reading, write.event, write.now);
  const config::Device& entry = device.config();
  if (index_named(entry.points, name)) return write_point(plant, device, name, write);
  if (constexpr std::string_view alarm = "alarm/"; name.starts_with(alarm))
    return switch_alarm(plant, device, name.substr(alarm.size()), write);
  if (name == "show/text") return show_text(plant, device, write);
  if (const auto own = index_named(entry.variables, name); own && !entry.variables[*own].of_plant)
    return device.report(is_computed(write, name));
  if (plant.logic().plant_variable(name) != nullptr) {
    return device.report(error_of(ErrorCode::bad_topic,
                                  "{}: {} is a variable of the whole plant; set it on plant/set/{}",
                                  write.event.origin, quote(name), name));
  }
  Words known = names_in(entry.variables);
  for (const config::Point& point : entry.points) known.push_back(point.name);
  device.report(error_of(ErrorCode::bad_topic, "{}: no variable or point {}; {}",
                         write.event.origin, quote(name), suggest(name, known)));
}

void set_plant_variable(gateway::Plant& plant, const std::string& name, const Write& write) {
  if (const logic::Consumers* input = plant.logic().find_set_input(config::plant_target, name))
    return plant.logic().take(*input, write.reading, write.event, write.now);
  if (plant.logic().plant_variable(name) != nullptr)
    return plant.target().report(is_computed(write, name));
  plant.target().report(error_of(ErrorCode::bad_topic, "{}: no top-level variable {}; {}",
                                 write.event.origin, quote(name),
                                 suggest(name, names_in(plant.config().variables))));
}

void write_point(gateway::Plant& plant, device::Device& device, const std::string& point,
                 const Write& write) {
  const device::Request request =
      request_by(write, "set", {{"point", point}, {"value", write.reading.text}});
  const auto& points = device.config().points;
  if (points[index_named(points, point).value()].writable)
    return act_on(plant, write, device, request);
  plant.reject(device.name(), request,
               error_of(ErrorCode::not_allowed, "point {} is not writable", quote(point)));
}

void show_text(gateway::Plant& plant, device::Device& device, const Write& write) {
  if (write.reading.good && write.reading.text.empty())
    return act_on(plant, write, device, request_by(write, "hide", Json::object()));
  act_on(plant, write, device, request_by(write, "show", {{"text", write.reading.text}}));
}

void switch_alarm(gateway::Plant& plant, device::Device& device, const std::string& message,
                  const Write& write) {
  const auto on = read_bool(trim(write.reading.text));
  device::Request request =
      request_by(write, on.value_or(true) ? "raise" : "lower", {{"message", message}});
  request.only_if_changed = true;
  if (on || !write.reading.good) return act_on(plant, write, device, request);
  plant.reject(device.name(), request,
               {ErrorCode::bad_payload, quote(write.reading.text) + " is neither true nor false"});
}

}  // namespace signgate::routing
