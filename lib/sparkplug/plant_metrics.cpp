#include "sparkplug/plant_metrics.hpp"

#include "base/scalar.hpp"
#include "publishing/alarm_report.hpp"
#include "routing/writes.hpp"
#include "sparkplug/device_metrics.hpp"

namespace signgate::sparkplug {
namespace {

constexpr std::string_view acknowledge_all = "Alarms/Acknowledge All";
constexpr std::array command_metrics{"Alarms/Acknowledge", "Alarms/Shelve", "Alarms/Unshelve"};
constexpr std::array alarm_commands{"ack", "shelve", "unshelve"};  // in the same order

Metric count(std::string name, std::size_t number) {
  return {std::move(name), Type::int64, static_cast<std::uint64_t>(number)};
}

/// A string is an alarm's id, or the command's arguments as JSON.
Result<Json> arguments_in(const std::string& value) {
  return value.starts_with('{') ? parse_json(value) : Json{{"alarm", value}};
}

std::vector<Metric> alarm_metrics(const gateway::Plant& plant) {
  constexpr std::size_t most_listed = 100;
  publishing::AlarmCounts counts;
  for (const auto& entry : plant.alarms().all()) counts.add(entry.second);
  std::vector<Metric> metrics{
      count("Alarms/Active", counts.active),
      count("Alarms/Unacknowledged", counts.unacknowledged),
      count("Alarms/Escalated", counts.escalated),
      count("Alarms/Shelved", counts.shelved),
      {"Alarms/List", Type::string,
       publishing::alarms_json(plant.alarms(), plant.config(), plant.clock(), {most_listed})},
      {std::string(acknowledge_all), Type::boolean, false}};
  for (const char* name : command_metrics) metrics.push_back({name, Type::string, std::string()});
  return metrics;
}

}  // namespace

std::vector<Metric> metrics_of(const gateway::Plant& plant, const std::string& last_result) {
  std::vector<Metric> metrics;
  if (!plant.config().alarms.empty()) metrics = alarm_metrics(plant);
  for (const logic::Variable* variable : plant.target().variables())
    metrics.push_back(metric_of(*variable));
  const auto& fault = plant.target().last_fault();
  metrics.push_back({"Health/Last Error", Type::string, fault ? fault->error.message : ""});
  metrics.push_back({"Health/Last Result", Type::string, last_result});
  return metrics;
}

void write_metric(gateway::Plant& plant, const Metric& metric, bool retained, TimePoint now) {
  const std::string target(config::plant_target);
  const auto index = metric.name == acknowledge_all ? 0 : index_of(command_metrics, metric.name);
  device::Request request{.command = index ? alarm_commands.at(*index) : "set",
                          .sender = "sparkplug"};
  const auto refuse = [&](ErrorCode code, std::string_view why) {
    plant.reject(target, request, {code, fmt::format("metric {}: {}", quote(metric.name), why)});
  };
  const bool is_variable = metric.name.starts_with(variables_folder);
  if (!index && !is_variable)
    return refuse(ErrorCode::not_allowed, "there is none of that name that can be written");
  if (retained) return refuse(ErrorCode::retained, "a retained message never writes one");
  const auto value = metric.good ? text_of(metric.value, metric.type) : std::nullopt;
  if (is_variable) {
    return routing::set_plant_variable(plant, metric.name.substr(variables_folder.size()),
                                       {logic::Reading::of(value),
                                        {.name = target, .origin = metric.name, .at = now},
                                        "sparkplug",
                                        now});
  }
  if (!value) return refuse(ErrorCode::bad_payload, device::marked_bad().message);
  // A screen's button writes these as it is let go.
  if (metric.name == acknowledge_all ? read_bool(*value) == false : value->empty()) return;
  const auto arguments =
      metric.name == acknowledge_all ? Json{{"all", *value}} : arguments_in(*value);
  if (!arguments) return refuse(arguments.error().code, arguments.error().message);
  request.arguments = *arguments;
  plant.submit(target, request, now);
}

}  // namespace signgate::sparkplug
