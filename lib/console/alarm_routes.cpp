#include "console/alarm_page.hpp"
#include "console/routes.hpp"
#include "publishing/publisher.hpp"

namespace signgate::console {

void get_alarms(Parts& parts, Call& call) {
  constexpr std::size_t most_alarms = 2000;
  const gateway::Plant& plant = parts.plant;
  call.respond({200, "application/json",
                publishing::alarms_json(plant.alarms(), plant.config(), plant.clock(),
                                        {most_alarms, !plant.is_broker_connected()})});
}

void get_alarm_page(Parts& parts, Call& call) {
  auto page = alarm_page(parts.plant, parts.alarms, call.target);
  if (!page) return call.refuse(page.error());
  call.respond({200, "application/json", std::move(*page)});
}

void post_alarm_lookup(Parts& parts, Call& call) {
  const auto arguments =
      call.arguments({param::text("ids", "the alarms' ids").list(500).required()});
  if (!arguments) return call.refuse(arguments.error());
  call.respond(
      {200, "application/json", alarms_with_ids(parts.plant, parts.alarms, (*arguments)["ids"])});
}

void get_tables(Parts& parts, Call& call) {
  Json tables = Json::array();
  for (const config::AlarmTable& table : parts.plant.config().alarms)
    tables.push_back({{"name", table.name},
                      {"file", table.file.empty() ? Json() : Json(table.file.filename().string())},
                      {"rows", table.rows.size()},
                      {"upload", table.takes_uploads}});
  call.answer(Json{{"tables", tables}, {"largest_upload", Upload::largest}});
}

void post_upload(Parts& parts, Call& call) {
  const std::vector<config::AlarmTable>& tables = parts.plant.config().alarms;
  const auto table = index_named(tables, call.name);
  if (!table) return call.refuse(no_such_thing());
  if (!tables[*table].takes_uploads)
    return call.refuse(error_of(ErrorCode::not_allowed,
                                "the plant file does not give table {} 'upload: true'",
                                quote(call.name)));
  const Words& path = call.target.path;
  const bool goes_back = path.size() == 5;
  parts.host.upload({.step = path.back() == "apply" ? Upload::Step::apply : Upload::Step::check,
                     .table = call.name,
                     .content = goes_back ? std::nullopt : std::optional(std::move(call.body)),
                     .version = call.target.text("version"),
                     .by = call.caller.value().name},
                    call.respond);
}

}  // namespace signgate::console
