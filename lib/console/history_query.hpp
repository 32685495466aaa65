#pragma once

#include "console/guard.hpp"
#include "store/history_file.hpp"

namespace signgate::console {

/// One request to /api/history.
struct HistoryQuery {
  enum class Form { events, ranking, csv };

  static Result<HistoryQuery> read(const http::Target& target, WallTime now) {
    const auto form = index_of(std::array{"api/history", "api/history/ranking", "api/history/csv"},
                               join(target.path, "/"));
    if (!form) return fail(ErrorCode::bad_topic, "there is no such thing here");
    HistoryQuery query{static_cast<Form>(*form),
                       {.event = target.text("event"), .words = target.text("search")}};
    for (const auto& [key, bound] :
         {std::pair("since", &query.filter.since), std::pair("until", &query.filter.until)}) {
      if (target.text(key).empty()) continue;
      const auto time = store::read_past_time(target.text(key), now);
      if (!time) return fail(time.error());
      *bound = *time;
    }
    return query;
  }

  /// Blocks.
  http::Response answer_from(const std::filesystem::path& file) const {
    constexpr int most_events = 500;
    constexpr int most_lines = 50'000;
    const auto history = store::HistoryFile::open_to_read(file);
    if (!history) return error_response(503, history.error());
    if (form == Form::ranking) {
      const auto ranking = history->ranking(filter);
      return ranking ? json_response(*ranking) : error_response(503, ranking.error());
    }
    // The byte-order mark tells Excel that it is UTF-8.
    std::string csv = "\uFEFF" + std::string(store::csv_header);
    Json events = Json::array();
    const auto read = history->read(filter, form == Form::csv ? most_lines : most_events,
                                    [&](const store::Event& event) {
                                      if (form == Form::csv) {
                                        csv += csv_line_of(event);
                                      } else {
                                        events.push_back(to_json(event));
                                      }
                                      return true;
                                    });
    if (!read) return error_response(503, read.error());
    if (form == Form::csv) return {200, "text/csv; charset=utf-8", std::move(csv)};
    return json_response({{"events", events}, {"more", events.size() == most_events}});
  }

  Form form = Form::events;
  store::HistoryFilter filter;
};

}  // namespace signgate::console
