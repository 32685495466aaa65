#include "console/views.hpp"

#include "base/topic.hpp"
#include "device/state_report.hpp"
#include "text/render.hpp"

namespace signgate::console {
namespace {

constexpr std::size_t devices_in_a_page = 100;

Json empty_face(const text::Panel& panel) {
  return {{"width", panel.width},
          {"height", panel.height},
          {"scroll_ms", panel.scroll_step / 1ms},
          {"flash_ms", text::flash_half_period / 1ms},
          {"pages", Json::array()}};
}

Json strips_of(const text::Markup& markup, const text::Panel& panel) {
  Json strips = Json::array();
  for (const text::Strip& strip : text::lay_out(markup, panel)) {
    strips.push_back({{"x", strip.x},
                      {"y", strip.y},
                      {"scroll", strip.scroll},
                      {"rightwards", strip.rightwards},
                      {"rows", text::rows_of(strip.picture)}});
  }
  return strips;
}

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

Json summary_of(const device::Device& device, const Recent& recent) {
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
         {"priority", name_of(device.lineup().top_priority().value_or(config::Priority::low))}});
  } else {
    constexpr std::ptrdiff_t most_on_the_wall = 6;
    Json points = points_of(device);
    points.erase(points.begin() + std::min(std::ssize(points), most_on_the_wall), points.end());
    summary["points"] = std::move(points);
  }
  return summary;
}

void add_condition(const logic::Condition* condition, const config::Condition& when,
                   Json& message) {
  constexpr std::size_t most_named = 5;
  if (condition == nullptr) return;
  message["unverified"] = !condition->is_verified();
  if (has_wildcard(when.source.topic)) message["true_on"] = condition->topics(most_named);
}

std::string why_waiting(const device::Device& device, config::Priority priority,
                        const Words& showing) {
  if (device.availability() == device::Availability::offline) return "; the sign is offline";
  if (priority < device.lineup().top_priority())
    return "; behind " + device.lineup().pages().front().id;
  return showing.empty() ? "; on its way" : "; waits for " + showing.front();
}

Json messages_of(const device::Device& device, TimePoint now) {
  const device::Playlist& playlist = device.playlist();
  const std::vector<config::Message>& entries = device.config().messages;
  const Words showing = names_in(device::visible_pages(device));
  Json messages = Json::array();
  const auto add = [&](const std::string& name, config::Priority priority,
                       const text::Markup* markup, bool active, const std::string& reason) {
    const bool waits = active && !contains(showing, name);
    messages.push_back(
        {{"name", name},
         {"priority", name_of(priority)},
         {"state", waits    ? "waiting"
                   : active ? "showing"
                            : "inactive"},
         {"reason", reason + (waits ? why_waiting(device, priority, showing) : "")},
         {"text",
          markup != nullptr ? Json(text::plain_text(device.lineup().resolve(*markup))) : Json()}});
  };
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const config::Message& entry = entries[index];
    add(entry.name, entry.priority, entry.markup ? &*entry.markup : nullptr,
        playlist.is_active(index), config::describe(entry.when, device.config()));
    add_condition(playlist.condition_of(index), entry.when, messages.back());
  }
  for (const device::Notice& notice : playlist.notices()) {
    add(notice.id, notice.priority, playlist.find_posted(notice.id)->markup.get(), true,
        "from the show command" +
            (notice.until == never ? ""
                                   : fmt::format(", for {} s more", (notice.until - now) / 1s)));
  }
  for (const device::Page& page : device.lineup().pages()) {
    if (page.kind == device::Page::Kind::alarm)
      add(page.id, page.priority, page.markup.get(), true, "from an alarm table");
  }
  for (const std::string& name : showing) {
    if (index_named(entries, name) || device.lineup().find(name) != nullptr ||
        playlist.find_posted(name) != nullptr)
      continue;
    messages.push_back({{"name", name},
                        {"priority", ""},
                        {"state", "showing"},
                        {"text", nullptr},
                        {"reason", name == "background" ? "no message is active"
                                                        : "from a command, or found on the sign"}});
  }
  return messages;
}

Json parsed(const std::deque<std::string>& documents) {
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
          {"line", fmt::format("{} {}", bus.wire.baud, bus.wire.framing())},
          {"up", line.scheduler().is_up()},
          {"trouble", line.trouble()},
          {"devices", line.devices().size()},
          {"frames", counters.frames},
          {"retries", counters.retries},
          {"timeouts", counters.timeouts}};
}

Json plant_view(const gateway::Plant& plant, const families::Registry& registry,
                const Recent& recent) {
  Json view{{"id", plant.config().id},
            {"epoch", recent.epoch()},
            {"takes_commands", !plant.config().http->token.empty()},
            {"has_alarms", !plant.config().alarms.empty()},
            {"has_history", plant.config().history.has_value()},
            {"buses", Json::array()},
            {"groups", Json::object()},
            {"models", Json::array()},
            {"order", Json::array()}};
  for (const auto& line : plant.lines()) view["buses"].push_back(bus_view(*line));
  for (const config::Group& group : plant.config().groups)
    view["groups"][group.name] = group.members;
  for (const device::Device* device : plant.devices()) view["order"].push_back(device->name());
  for (const device::Family& family : registry.all()) {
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
  std::sort(changed.begin(), changed.end());
  const bool more = changed.size() > devices_in_a_page;
  if (more) changed.resize(devices_in_a_page);
  Json view{{"epoch", recent.epoch()},
            {"revision", more ? changed.back().first : recent.revision()},
            {"more", more},
            {"broker_connected", plant.is_broker_connected()},
            {"devices", Json::array()}};
  for (const auto& entry : changed) view["devices"].push_back(summary_of(*entry.second, recent));
  return view;
}

Json device_view(const gateway::Plant& plant, const Recent& recent, const device::Device& device,
                 TimePoint now) {
  const Recent::DeviceRecord& record = recent.of_device(device.name());
  Json view = summary_of(device, recent);
  view.update(
      {{"address", device.config().broadcast ? Json("broadcast") : Json(*device.config().address)},
       {"points", points_of(device)},
       {"messages", device.family().is_sign ? messages_of(device, now) : Json::array()},
       {"variables", Json::array()},
       {"results", parsed(record.results)},
       {"errors", parsed(record.errors)},
       {"commands", Json::array()}});
  for (std::size_t index = 0; index < device.config().variables.size(); ++index) {
    const config::Variable& own = device.config().variables[index];
    const logic::Variable& variable = device.lineup().variable(index);
    const config::Variable& config = variable.config();
    std::string fields;
    variable.append_json(fields, own.placeholder);
    Json entry = Json::parse(fields);
    entry.update(
        {{"name", config.name},
         {"age_ms",
          variable.updated() == long_ago ? Json() : Json((now - variable.updated()) / 1ms)},
         {"source",
          config.source.text().empty()
              ? fmt::format("{}/{}/set/{}", plant.config().mqtt.prefix,
                            own.of_plant ? config::plant_target : device.name(), config.name)
              : config.source.text()}});
    view["variables"].push_back(std::move(entry));
  }
  for (const device::Command& command : device.family().commands)
    view["commands"].push_back(to_json(command));
  return view;
}

Json face_view(const device::Device& device) {
  const auto panel = device.driver().panel();
  if (!panel) return nullptr;
  const LocalTime time = local_time(device.driver().context().wall_clock());
  Json face = empty_face(*panel);
  for (const device::HeldPage& page : device::visible_pages(device)) {
    const Duration hold =
        page.markup && page.markup->hold ? *page.markup->hold : device.config().rotate_every;
    face["pages"].push_back(
        {{"name", page.name},
         {"hold_ms", std::max<Duration>(hold, 300ms) / 1ms},
         {"strips",
          page.markup ? strips_of(text::with_clock(*page.markup, time), *panel) : Json()}});
  }
  return face;
}

Json preview_view(const gateway::Preview& preview) {
  Json face = empty_face(preview.panel);
  face["pages"].push_back({{"name", "preview"},
                           {"hold_ms", 1000},
                           {"strips", strips_of(preview.drawn, preview.panel)}});
  return {{"face", face},
          {"text", text::plain_text(preview.drawn)},
          {"bytes", preview.room.needed},
          {"limit", preview.room.limit},
          {"losses", preview.losses}};
}

}  // namespace signgate::console
