#include "console/routes.hpp"
#include "report/report.hpp"

namespace signgate::console {

namespace {

/// Nothing once the call has been refused.
std::optional<store::HistoryFilter> filter_of(const Call& call, const gateway::Plant& plant) {
  const auto refuse = [&](const http::Response& response) {
    call.respond(response);
    return std::nullopt;
  };
  if (!plant.config().history)
    return refuse(http::error_response(
        404, {ErrorCode::not_allowed, "the plant file switches the history off"}));
  const auto words = search_in(call.target);
  if (!words) return refuse(response_for(words.error()));
  store::HistoryFilter filter{.event = call.target.text("event"), .words = *words};
  const Result<> period =
      filter.set_period(call.target.text("since"), call.target.text("until"), plant.wall_time());
  if (!period) return refuse(response_for(period.error()));
  return filter;
}

/// A page at a time, as the client takes it. The reader outlives the server's connections.
void export_rest(HistoryReader& reader, const store::HistoryFilter& filter,
                 const store::HistoryFile::Place& from, const http::Response& start,
                 const http::Respond& respond) {
  reader.ask(
      [&reader, filter, from, start](const store::HistoryFile& history) {
        store::HistoryFile::Place place = from;
        return history.read_page(filter, place).map([&](const std::vector<store::Event>& events) {
          http::Response part = start;
          for (const store::Event& event : events) part.body += csv_line_of(event);
          if (place.is_at_end) return part;
          part.rest = [&reader, filter, place](const http::Respond& next) {
            export_rest(reader, filter, place, {}, next);
          };
          return part;
        });
      },
      respond);
}

std::vector<store::Event> active_alarms_of(const gateway::Plant& plant) {
  std::vector<store::Event> active;
  active.reserve(plant.alarms().all().size());
  for (const auto& [number, alarm] : plant.alarms().all()) {
    if (!alarm.is_active()) continue;
    active.push_back({.at = plant.clock().wall_time(alarm.since),
                      .name = alarm.facts.id,
                      .text = alarm.facts.text,
                      .priority = std::string(name_of(alarm.facts.priority)),
                      .zone = join(alarm.zones, " ")});
  }
  return active;
}

void ask_for_report(Parts& parts, const Call& call,
                    std::function<http::Response(const report::Report&)> form) {
  const auto filter = filter_of(call, parts.plant);
  if (!filter) return;
  report::Question question{filter->since, filter->until, filter->words, parts.plant.wall_time(),
                            active_alarms_of(parts.plant)};
  parts.history.ask(
      [question = std::move(question), form = std::move(form)](const store::HistoryFile& history) {
        return report::make_report(history, question).map(form);
      },
      call.respond);
}

}  // namespace

void get_events(Parts& parts, Call& call) {
  const auto filter = filter_of(call, parts.plant);
  if (!filter) return;
  const auto newest_events = [filter = *filter](const store::HistoryFile& history) {
    constexpr int most_events = 500;
    Json events = Json::array();
    const auto add = [&](const store::Event& event) {
      events.push_back(to_json(event));
      return true;
    };
    return history.read(filter, most_events, add).map([&] {
      return http::json_response({{"events", events}, {"more", events.size() == most_events}});
    });
  };
  parts.history.ask(newest_events, call.respond);
}

void get_events_csv(Parts& parts, Call& call) {
  const auto filter = filter_of(call, parts.plant);
  if (!filter) return;
  export_rest(parts.history, *filter, {},
              http::csv_response(parts.plant.config().id + "-history.csv", store::csv_header),
              call.respond);
}

void get_ranking(Parts& parts, Call& call) {
  ask_for_report(parts, call,
                 [](const report::Report& it) { return http::json_response(ranking_of(it)); });
}

void get_report(Parts& parts, Call& call) {
  ask_for_report(parts, call,
                 [](const report::Report& it) { return http::json_response(to_json(it)); });
}

void get_report_csv(Parts& parts, Call& call) {
  ask_for_report(parts, call,
                 [name = parts.plant.config().id + "-report.csv"](const report::Report& it) {
                   return http::csv_response(name, csv_of(it));
                 });
}

void get_periods(Parts& parts, Call& call) {
  call.answer(periods_view(parts.plant.logic(), parts.plant.wall_time()));
}

}  // namespace signgate::console
