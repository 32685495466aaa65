#include "console/views.hpp"

#include "console/why.hpp"
#include "device/common_commands.hpp"
#include "families/registry.hpp"

namespace signgate::console {
namespace {

constexpr std::size_t devices_in_a_page = 100;

Json points_of(const device::Device& device) {
  Json points = Json::array();
  for (std::size_t index = 0; index < device.points().size(); ++index) {
    const config::Point& point = device.config().points[index];
    const auto& value = device.points()[index];
    points.push_back({{"name", point.name},
                      {"address", point.address},
                      {"writable", point.writable},
                      {"value", value ? Json(*value) : Json()}});
  }
  return points;
}

/// Active, whether it is up or not: an alarm of a table, or something above low priority that the
/// plant has brought on.
bool has_alarm(const device::Device& sign, const logic::AlarmList& alarms) {
  const std::vector<config::Message>& messages = sign.config().messages;
  for (std::size_t index = 0; index < messages.size(); ++index) {
    const config::Message& message = messages[index];
    if (message.priority > config::Priority::low &&
        message.when.kind != config::Condition::Kind::always && sign.playlist().is_active(index))
      return true;
  }
  const auto is_of_table = [&](const std::string& id) {
    return alarms.find(id) != nullptr || alarms.find(id.substr(0, id.rfind('#'))) != nullptr;
  };
  const auto is_urgent_list = [](const device::Page& page) {
    return page.is_of_list() && page.priority > config::Priority::low;
  };
  return std::ranges::any_of(sign.playlist().each_messages().active(), is_of_table) ||
         std::ranges::any_of(sign.lineup().pages(), is_urgent_list);
}

bool has_notice(const device::Device& sign) {
  return std::ranges::any_of(sign.playlist().notices().entries(),
                             [](const auto& entry) { return entry.second.is_in_time; });
}

Json summary_of(const gateway::Plant& plant, const device::Device& device, const Recent& recent) {
  const config::Device& config = device.config();
  Json summary{{"name", config.name},
               {"description", config.description},
               {"model", config.model},
               {"bus", config.bus},
               {"availability", name_of(device.availability())},
               {"revision", recent.of_device(config.name).revision}};
  if (const auto panel = device.driver().panel()) {
    const Json shown = device::shown_on(device);
    summary.update(
        {{"width", panel->width},
         {"height", panel->height},
         {"text", shown["text"]},
         {"evidence", shown["evidence"]},
         {"alarm", has_alarm(device, plant.alarms())},
         {"notice", has_notice(device)},
         {"priority", name_of(device.lineup().top_priority().value_or(config::Priority::low))}});
  } else {
    constexpr std::ptrdiff_t most_on_the_wall = 6;
    Json points = points_of(device);
    points.erase(points.begin() + std::min(std::ssize(points), most_on_the_wall), points.end());
    summary["points"] = std::move(points);
  }
  return summary;
}

/// With the inputs of its inputs too, each once.
void add_inputs(const logic::Variable& variable, const config::Variables& all, Json& inputs) {
  constexpr std::size_t most_inputs = 24;
  for (const logic::Variable* input : variable.inputs()) {
    const config::Variable& config = input->config();
    const auto is_it = [&](const Json& listed) { return listed["name"] == config.name; };
    if (inputs.size() == most_inputs || std::ranges::any_of(inputs, is_it)) continue;
    inputs.push_back({{"name", config.name},
                      {"text", input->good() ? input->text() : all.placeholder_of(config)}});
    add_inputs(*input, all, inputs);
  }
}

Json variable_view(const gateway::Plant& plant, const device::Device& device, std::size_t index,
                   TimePoint now) {
  const config::Variable& own = device.config().variables[index];
  const logic::Variable& variable = device.lineup().variable(index);
  const config::Variables& all =
      own.of_plant ? plant.config().variables : device.config().variables;
  const std::string origin = origin_of(variable.config(), all);
  std::string fields;
  variable.append_json(fields, device.config().variables.placeholder_of(own));
  Json view = Json::parse(fields);
  view.update(
      {{"name", own.name},
       {"age_ms", age_view(variable.updated(), plant.clock(), now)},
       {"source", origin.empty()
                      ? fmt::format("{}/{}/set/{}", plant.config().mqtt.prefix,
                                    own.of_plant ? config::plant_target : device.name(), own.name)
                      : origin},
       {"inputs", Json::array()}});
  add_inputs(variable, all, view["inputs"]);
  return view;
}

Json parsed(const std::list<std::string>& documents) {
  Json list = Json::array();
  for (const std::string& document : documents) list.insert(list.begin(), Json::parse(document));
  return list;
}

}  // namespace

Json bus_view(const gateway::Line& line) {
  const config::Bus& bus = line.config();
  const bus::Counters& counters = line.scheduler().counters();
  return {{"name", bus.name},
          {"port", bus.port},
          {"line", bus.line_settings()},
          {"up", line.scheduler().is_up()},
          {"trouble", line.trouble()},
          {"devices", line.stations().size()},
          {"frames", counters.frames},
          {"retries", counters.retries},
          {"timeouts", counters.timeouts}};
}

Json plant_view(const gateway::Plant& plant, const Recent& recent) {
  Json view{{"id", plant.config().id},
            {"epoch", recent.epoch()},
            {"takes_commands", plant.config().http->has_sign_in()},
            {"has_uploads",
             std::ranges::any_of(plant.config().alarms, &config::AlarmTable::takes_uploads)},
            {"has_alarms", !plant.config().alarms.empty()},
            {"has_history", plant.config().history.has_value()},
            {"buses", Json::array()},
            {"groups", Json::object()},
            {"schedules", Json::array()},
            {"models", Json::array()},
            {"order", Json::array()}};
  for (const auto& line : plant.lines()) view["buses"].push_back(bus_view(*line));
  for (const config::Schedule& schedule : plant.config().schedules) {
    view["schedules"].push_back(schedule.name);
    if (!schedule.breaks.empty()) view["schedules"].push_back(schedule.name + ".break");
  }
  for (const config::Group& group : plant.config().groups)
    view["groups"][group.name] = group.members;
  for (const device::Device* device : plant.devices()) view["order"].push_back(device->name());
  for (const auto& known : plant.config().registry->all()) {
    const device::Family& family = *known;
    for (const std::string& model : family.is_sign ? family.models : Words{})
      view["models"].push_back(model);
  }
  return view;
}

Json devices_view(const gateway::Plant& plant, const Recent& recent, std::uint64_t since) {
  std::vector<std::pair<std::uint64_t, const device::Device*>> changed;
  for (const device::Device* device : plant.devices()) {
    if (const std::uint64_t revision = recent.of_device(device->name()).revision; revision > since)
      changed.emplace_back(revision, device);
  }
  std::ranges::sort(changed);
  const bool more = changed.size() > devices_in_a_page;
  if (more) changed.resize(devices_in_a_page);
  Json view{
      {"epoch", recent.epoch()},
      {"revision", more ? changed.back().first : recent.revision()},
      {"more", more},
      {"now", unix_milliseconds(plant.wall_time())},
      {"broker_connected", plant.is_broker_connected()},
      {"config_error", plant.target().refusal() ? Json(plant.target().refusal()->text()) : Json()},
      {"devices", Json::array()}};
  for (const auto& entry : changed)
    view["devices"].push_back(summary_of(plant, *entry.second, recent));
  return view;
}

Json device_view(const gateway::Plant& plant, const Recent& recent, const device::Device& device,
                 TimePoint now) {
  const Recent::DeviceRecord& record = recent.of_device(device.name());
  Json view = summary_of(plant, device, recent);
  view.update(
      {{"address", device.config().broadcast ? Json("broadcast") : Json(*device.config().address)},
       {"points", points_of(device)},
       {"messages", device.family().is_sign ? messages_view(plant, device, now) : Json::array()},
       {"variables", Json::array()},
       {"results", parsed(record.results)},
       {"errors", parsed(record.errors)},
       {"commands", Json::array()}});
  for (std::size_t index = 0; index < device.config().variables.size(); ++index)
    view["variables"].push_back(variable_view(plant, device, index, now));
  if (device.family().is_sign)
    view["notices"] = notices_of(device.playlist(), plant.wall_time(), now);
  for (const device::Command& command : device.family().commands)
    view["commands"].push_back(to_json(command));
  return view;
}

}  // namespace signgate::console
