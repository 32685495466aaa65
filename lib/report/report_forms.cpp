#include "base/json.hpp"
#include "base/scalar.hpp"
#include "report/report.hpp"

namespace signgate::report {
namespace {

double rounded(double seconds) { return std::round(seconds * 1000) / 1000; }

Json to_json(const Fault& fault) {
  return {{"name", fault.name},
          {"text", fault.text},
          {"priority", fault.priority},
          {"times", fault.times},
          {"seconds", rounded(to_seconds(fault.active))},
          {"most_in_a_minute", fault.most_in_a_minute}};
}

/// Those whose `measure` reaches `least`, the greatest first.
template <class Measure>
Json worst_of(const Report& report, Measure Fault::*measure, Measure least, std::size_t most) {
  std::vector<const Fault*> faults;
  for (const Fault& fault : report.faults) {
    if (fault.*measure >= least) faults.push_back(&fault);
  }
  std::ranges::stable_sort(faults, std::greater(), measure);
  faults.resize(std::min(faults.size(), most));
  Json list = Json::array();
  for (const Fault* fault : faults) list.push_back(to_json(*fault));
  return list;
}

Json rankings_of(const Report& report, std::size_t most) {
  return {{"most_frequent", worst_of(report, &Fault::times, 1, most)},
          {"longest", worst_of<Duration>(report, &Fault::active, 1ms, most)}};
}

Json to_json(const Answers& answers) {
  const auto percentile = [&](std::size_t percent) {
    return answers.seconds.empty() ? Json() : Json(rounded(answers.percentile(percent)));
  };
  return {{"priority", answers.priority},     {"answered", answers.seconds.size()},
          {"unanswered", answers.unanswered}, {"median_seconds", percentile(50)},
          {"p90_seconds", percentile(90)},    {"longest_seconds", percentile(100)}};
}

Json to_json(const Emergency& emergency) {
  Json json{{"name", emergency.name}, {"text", ""}, {"at", unix_milliseconds(emergency.at)}};
  for (const store::Event& sign : emergency.signs) {
    json["signs"].push_back(store::to_json(sign));
    if (!sign.text.empty()) json["text"] = sign.text;
  }
  return json;
}

Json to_json(const Timeline& timeline) {
  Json json{{"step_ms", timeline.step / 1ms}, {"counts", timeline.counts}};
  for (const WallTime start : timeline.starts) json["starts"].push_back(unix_milliseconds(start));
  return json;
}

class Sheet {
 public:
  void begin_table(const Words& headings) {
    if (!text_.empty()) text_ += "\r\n";
    add(headings);
  }
  void add(Words cells) {
    for (std::string& cell : cells) cell = csv_cell(cell);
    text_ += join(cells, ",") + "\r\n";
  }
  std::string take() { return std::move(text_); }

 private:
  std::string text_;
};

std::string whole_seconds(Duration duration) { return format_number(to_seconds(duration), 0); }

}  // namespace

Json ranking_of(const Report& report) { return rankings_of(report, 10); }

Json to_json(const Report& report) {
  constexpr std::size_t most = 20;
  std::int64_t raised = 0;
  double seconds = 0;
  for (const Fault& fault : report.faults) {
    raised += fault.times;
    seconds += to_seconds(fault.active);
  }
  Json json{{"since", unix_milliseconds(report.period.since)},
            {"until", unix_milliseconds(report.period.until)},
            {"raised", raised},
            {"seconds", rounded(seconds)},
            {"distinct", report.faults.size()},
            {"chatterers", worst_of(report, &Fault::most_in_a_minute, Fault::chatter, most)},
            {"over_time", to_json(report.timeline)},
            {"caveats", report.caveats}};
  json.update(rankings_of(report, most));
  for (const char* list : {"answers", "offline", "stops", "emergencies"})
    json[list] = Json::array();
  for (const Answers& answers : report.answers) json["answers"].push_back(to_json(answers));
  for (const Outage& outage : report.outages)
    json["offline"].push_back({{"device", outage.device},
                               {"times", outage.times},
                               {"seconds", rounded(to_seconds(outage.length))}});
  for (const Stop& stop : report.stops)
    json["stops"].push_back({{"from", unix_milliseconds(stop.from)},
                             {"until", unix_milliseconds(stop.until)},
                             {"was_clean", stop.was_clean}});
  for (const Emergency& emergency : report.emergencies)
    json["emergencies"].push_back(to_json(emergency));
  return json;
}

std::string csv_of(const Report& report) {
  using std::to_string;
  Sheet sheet;
  sheet.begin_table({"period", "time", "time_zone"});
  for (const auto& [label, time] :
       {std::pair("since", report.period.since), std::pair("until", report.period.until)})
    sheet.add({label, format_local_time(time), format_utc_offset(time)});
  if (!report.caveats.empty()) sheet.begin_table({"caveat"});
  for (const std::string& caveat : report.caveats) sheet.add({caveat});

  sheet.begin_table({"alarm", "text", "priority", "times", "seconds", "most_in_a_minute"});
  for (const Fault& fault : report.faults)
    sheet.add({fault.name, fault.text, fault.priority, to_string(fault.times),
               whole_seconds(fault.active), to_string(fault.most_in_a_minute)});

  sheet.begin_table({"step_from", "raised"});
  const Timeline& timeline = report.timeline;
  for (std::size_t step = 0; step < timeline.starts.size(); ++step)
    sheet.add({format_local_time(timeline.starts[step]), to_string(timeline.counts[step])});

  const Words of_answers{"priority",       "answered",    "unanswered",
                         "median_seconds", "p90_seconds", "longest_seconds"};
  sheet.begin_table(of_answers);
  for (const Answers& answers : report.answers) {
    const Json json = to_json(answers);
    Words cells;
    for (const std::string& key : of_answers)
      cells.push_back(json[key].is_null() ? "" : text_of(json[key]));
    sheet.add(cells);
  }

  sheet.begin_table({"offline_device", "times", "seconds"});
  for (const Outage& outage : report.outages)
    sheet.add({outage.device, to_string(outage.times), whole_seconds(outage.length)});

  sheet.begin_table({"gateway_stopped", "started", "was_clean"});
  for (const Stop& stop : report.stops)
    sheet.add({format_local_time(stop.from), format_local_time(stop.until),
               stop.was_clean ? "true" : "false"});

  sheet.begin_table({"emergency", "began", "sign", "event", "time", "detail", "seconds"});
  for (const Emergency& emergency : report.emergencies) {
    for (const store::Event& sign : emergency.signs)
      sheet.add({emergency.name, format_local_time(emergency.at), sign.device, sign.event,
                 format_local_time(sign.at), sign.detail,
                 sign.seconds ? format_number(*sign.seconds, 1) : ""});
  }
  return sheet.take();
}

}  // namespace signgate::report
