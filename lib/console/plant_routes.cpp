#include "console/alarm_page.hpp"
#include "console/routes.hpp"
#include "device/common_commands.hpp"
#include "device/dry_driver.hpp"
#include "families/registry.hpp"
#include "payload/payload.hpp"
#include "text/markup.hpp"

namespace signgate::console {

namespace {

std::string media_type_of(const std::string& name) {
  const std::map<std::string, std::string> types{{"html", "text/html"},
                                                 {"css", "text/css"},
                                                 {"js", "text/javascript"},
                                                 {"svg", "image/svg+xml"}};
  return types.at(name.substr(name.rfind('.') + 1)) + "; charset=utf-8";
}

Result<Json> preview_for(const Call& call, const gateway::Plant& plant) {
  const families::Registry& known = *plant.config().registry;
  const Params params{param::text("markup", "the message").required(),
                      param::text("device", "a sign of this plant"), device::priority_param("high"),
                      param::choice("model", "or a model", keys_in(known.catalog()))};
  const auto arguments = call.arguments(params);
  if (!arguments) return fail(arguments.error());
  const std::string source = (*arguments)["markup"];
  const device::Device* device = plant.find(arguments->value("device", ""));
  const auto family =
      device != nullptr ? device->config().family : known.of_model(arguments->value("model", ""));
  if (family == nullptr || !family->is_sign)
    return bad_argument("give a sign as 'device' or 'model'");
  if (device != nullptr)
    return device->lineup().parse(source).map([&](const auto& markup) {
      Json view = preview_view(check::preview_of(device->driver(), markup));
      view["hides"] = alarms_hidden_by(config::priority_named(arguments->value("priority", "high")),
                                       *device, plant.config());
      return view;
    });

  const config::Device entry{
      .model = (*arguments)["model"], .family = family, .address = family->addresses.usual};
  const config::Bus bus;
  return text::parse_markup(source).map([&](const auto& markup) {
    return preview_view(check::preview_of(*device::DryDriver(entry, bus), markup));
  });
}

}  // namespace

void get_asset(Parts& parts, Call& call) {
  call.respond({200, media_type_of(call.name), std::string(parts.host.assets.at(call.name))});
}

void get_health(Parts& parts, Call& call) {
  call.answer(Json{{"status", "ok"},
                   {"broker_connected", parts.plant.is_broker_connected()},
                   {"state_stored", parts.plant.keeper().is_healthy()}});
}

void get_metrics(Parts& parts, Call& call) {
  call.respond({200, "text/plain; version=0.0.4; charset=utf-8",
                metrics_of(parts.plant, parts.recent, parts.host.stats())});
}

void get_plant(Parts& parts, Call& call) {
  Json view = plant_view(parts.plant, parts.recent);
  view["time_zone"] = time_zone_view(parts.time_zone, parts.plant.wall_time());
  call.answer(view);
}

void get_devices(Parts& parts, Call& call) {
  Json view = devices_view(parts.plant, parts.recent, call.target.number("since"));
  view["alarms"] = alarm_summary(parts.plant, parts.alarms);
  call.answer(view);
}

void get_device(Parts& parts, Call& call) {
  const device::Device* device = parts.plant.find(call.name);
  if (device == nullptr) return call.refuse(no_such_thing());
  call.answer(device_view(parts.plant, parts.recent, *device, parts.plant.now()));
}

void get_screen(Parts& parts, Call& call) {
  const device::Device* sign = parts.plant.find(call.name);
  if (sign == nullptr || !sign->family().is_sign) return call.refuse(no_such_thing());
  Json view = screen_view(*sign);
  if (auto* screen = parts.plant.wireless().find<device::ScreenDelivery>(*sign))
    view["page"] = page_view(screen->fetch(parts.plant.now()), *sign);
  call.answer(view);
}

void post_drawn(Parts& parts, Call& call) {
  const device::Device* device = parts.plant.find(call.name);
  auto* screen =
      device != nullptr ? parts.plant.wireless().find<device::ScreenDelivery>(*device) : nullptr;
  if (screen == nullptr) return call.refuse(no_such_thing());
  const Json given = parse_json(call.body).value_or(Json());
  if (!given.contains("edition") || !given["edition"].is_number_integer())
    return call.refuse({ErrorCode::bad_argument, "give the edition of the page that is drawn"});
  screen->note_drawn(given["edition"], parts.plant.now());
  call.answer(Json::object());
}

void get_device_frames(Parts& parts, Call& call) {
  const device::Device* device = parts.plant.find(call.name);
  if (device == nullptr) return call.refuse(no_such_thing());
  call.answer(parts.recent.frames_of(device->config().bus, device->name(),
                                     call.target.number("since"), parts.plant.now()));
}

void get_bus(Parts& parts, Call& call) {
  const gateway::Line* line = parts.plant.find_line(call.name);
  if (line == nullptr) return call.refuse(no_such_thing());
  Json view = bus_view(*line);
  view["history"] = parts.recent.samples_of(call.name);
  call.answer(view);
}

void get_bus_frames(Parts& parts, Call& call) {
  if (parts.plant.find_line(call.name) == nullptr) return call.refuse(no_such_thing());
  call.answer(
      parts.recent.frames_of(call.name, "", call.target.number("since"), parts.plant.now()));
}

void get_faces(Parts& parts, Call& call) {
  constexpr std::size_t most_faces = 40;
  Json faces = Json::object();
  for (const std::string& name : split(call.target.text("devices"), ',')) {
    const device::Device* device = parts.plant.find(name);
    if (device != nullptr && faces.size() < most_faces && !faces.contains(name))
      faces[name] = face_view(*device);
  }
  call.answer(faces);
}

void post_preview(Parts& parts, Call& call) { call.answer(preview_for(call, parts.plant)); }

void post_command(Parts& parts, Call& call) {
  constexpr std::size_t longest_command = 128;
  const gateway::Plant& plant = parts.plant;
  if (plant.find(plant.recipients(call.name).front()) == nullptr && !plant.is_own_name(call.name))
    return call.refuse(no_such_thing());
  device::Request request{.command = call.target.path.back().substr(0, longest_command)};
  const Result<> read = payload::Payload({.payload = call.body}).read_command(request);
  // A script that has the token may say for whom it acts. A person acts in their own name.
  const std::string& name = call.caller.value().name;
  if (request.by.empty() || name != config::token_holder) request.by = name;
  parts.commands.submit({call.name}, request, read ? std::nullopt : std::optional(read.error()),
                        call.respond);
}

}  // namespace signgate::console
