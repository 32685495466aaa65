#include "base/scalar.hpp"
#include "base/topic.hpp"
#include "check/checks.hpp"
#include "config/alarm_filter.hpp"
#include "protocol/definition.hpp"

namespace signgate::check {

namespace {

/// Where an output's value comes from, or where it goes.
struct Places {
  std::set<std::string> filters;
  std::set<std::string> points;

  bool meets(const Places& other) const {
    const auto is_in_other = [&](const std::string& filter) {
      return std::ranges::any_of(
          other.filters, [&](const std::string& it) { return filters_overlap(filter, it); });
    };
    return std::ranges::any_of(filters, is_in_other) ||
           std::ranges::find_first_of(points, other.points) != points.end();
  }
};

/// Gathers all that an output rests on, through variables and alarm tables.
class InputFinder {
 public:
  explicit InputFinder(const config::Plant& plant) : plant_(plant) {}

  Places find(const config::Output& output) {
    if (output.when) add(*output.when);
    if (output.variable) add_variable(*output.variable);
    return std::move(places_);
  }

 private:
  void add(const config::Source& source) {
    if (!source.topic.empty()) places_.filters.insert(source.topic);
    if (!source.point.empty()) places_.points.insert(source.point);
    if (const auto& online = source.decoding().online) add(online->source);
  }

  void add(const config::AlarmFilter& filter) {
    for (const config::AlarmTable& table : plant_.alarms) {
      if (!contains(filter.tables, table.name)) continue;
      for (const config::AlarmSource& entry : table.sources) add(entry.source);
      for (const config::AlarmButton& button : table.buttons) add(button.press.source);
    }
  }

  void add(const config::Condition& when) {
    for_each_source(when, [this](const config::Source& source) { add(source); });
    for_each_alarm_filter(when, [this](const config::AlarmFilter& filter) { add(filter); });
    for_each_variable(when, [this](std::size_t place) { add_variable(place); });
  }

  void add_variable(std::size_t place) {
    if (!variables_.insert(place).second) return;
    const config::Variable& variable = plant_.variables[place];
    for_each_source(variable, [this](const config::Source& source) { add(source); });
    for_each_input(variable, [this](std::size_t input) { add_variable(input); });
    if (!variable.computation) return;
    if (const auto* count = variable.computed_as<config::AlarmCount>()) add(*count->filter);
    for (const config::Condition* when : variable.computation->inputs().conditions) add(*when);
  }

  const config::Plant& plant_;
  Places places_;
  std::set<std::size_t> variables_;
};

/// With the points that its topic writes, and the topic on which its point is published.
Places targets_of(const config::Output& output, const config::Plant& plant) {
  Places targets;
  if (!output.topic.empty()) targets.filters.insert(output.filter());
  for (const config::Device& device : plant.devices) {
    for (const config::Point& point : device.points) {
      const std::string name = device.name + "." + point.name;
      const bool is_written = !output.topic.empty() && !point.source.topic.empty() &&
                              filters_overlap(output.filter(), point.source.topic);
      if (name != output.point && !is_written) continue;
      targets.points.insert(name);
      targets.filters.insert(
          fmt::format("{}/{}/point/{}", plant.mqtt.prefix, device.name, point.name));
    }
  }
  return targets;
}

void check_loops(const config::Plant& plant, config::Diagnostics& diagnostics) {
  const std::vector<config::Output>& outputs = plant.outputs;
  std::vector<Places> targets;
  targets.reserve(outputs.size());
  for (const config::Output& output : outputs) targets.push_back(targets_of(output, plant));
  std::vector<std::vector<std::size_t>> feeders(outputs.size());
  for (std::size_t fed = 0; fed < outputs.size(); ++fed) {
    const Places inputs = InputFinder(plant).find(outputs[fed]);
    for (std::size_t feeder = 0; feeder < outputs.size(); ++feeder) {
      if (targets[feeder].meets(inputs)) feeders[fed].push_back(feeder);
    }
  }
  for (std::size_t start = 0; start < outputs.size(); ++start) {
    std::vector<std::size_t> reached{start};
    std::set<std::size_t> seen;
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const std::size_t feeder : feeders[reached[next]]) {
        if (feeder == start)
          return diagnostics.error(
              outputs[start].at,
              "output {} feeds its own input{}; give it another topic or point, or narrow the "
              "wildcard that covers it",
              quote(outputs[start].name),
              next == 0 ? "" : ", by way of " + quote(outputs[reached[next]].name));
        if (seen.insert(feeder).second) reached.push_back(feeder);
      }
    }
  }
}

void check_output_point(const config::Output& output, const config::Plant& plant,
                        config::Diagnostics& diagnostics) {
  const auto device = index_named(plant.devices, output.device_name());
  const auto place =
      device ? index_named(plant.devices[*device].points, output.point_name()) : std::nullopt;
  if (!place) {
    Words writable;
    for (const config::Device& other : plant.devices) {
      for (const config::Point& point : other.points) {
        if (point.writable) writable.push_back(other.name + "." + point.name);
      }
    }
    return diagnostics.error(output.at, "no point is named {}; write it as device.point; {}",
                             quote(output.point), suggest(output.point, writable));
  }
  const config::Point& point = plant.devices[*device].points[*place];
  if (!point.writable)
    return diagnostics.error(output.at, "an output writes {}, so that needs 'writable: true'",
                             quote(output.point));

  Words values = output.when ? Words{output.active, output.inactive} : Words{};
  if (output.unknown) values.push_back(*output.unknown);
  const auto& definition = plant.devices[*device].family->definition;
  for (const std::string& value : values) {
    if (definition) {
      const protocol::Point& own =
          definition->points[index_named(definition->points, point.address).value()];
      diagnostics.checked(output.at, own.value_named(value));
    } else if (point.type != config::Point::Type::text && !as_number(value)) {
      diagnostics.error(output.at, "{} takes a number, true or false, not {}", quote(output.point),
                        quote(value));
    }
  }
}

void check_output_topic(const config::Output& output, const config::Plant& plant,
                        config::Diagnostics& diagnostics) {
  Words own;
  for (const char* leaf : {"status", "sync", "watch", "frames", "+/set/#", "+/cmd/#", "+/point/#",
                           "+/state", "+/availability", "+/result", "plant/alarms", "plant/event"})
    own.push_back(plant.mqtt.prefix + "/" + leaf);
  for (const config::AlarmTable& table : plant.alarms) own.push_back(table.sharing_topic());
  for (const config::Device& device : plant.devices) {
    if (device.topics) append(own, device.topics->sent);
    for (const config::Binding& binding : device.bindings) {
      if (filters_overlap(output.filter(), binding.source.topic))
        diagnostics.warn(output.at, "an output is retained, so it never runs {}'s binding on {}",
                         quote(device.name), quote(binding.source.topic));
    }
  }
  for (const std::string& filter : own) {
    if (!filter.empty() && filters_overlap(output.filter(), filter))
      return diagnostics.error(output.at, "{} is the gateway's own topic; give the output another",
                               quote(filter));
  }
}

bool delays_alarms(const config::Condition& when) {
  bool has_alarms = false;
  for_each_alarm_filter(when, [&](const config::AlarmFilter&) { has_alarms = true; });
  return (has_alarms && when.delays.any()) || std::ranges::any_of(when.parts, delays_alarms);
}

void check_levels(const config::Output& output, const config::Plant& plant,
                  config::Diagnostics& diagnostics) {
  Words tables;
  if (output.when)
    for_each_alarm_filter(*output.when,
                          [&](const config::AlarmFilter& it) { append(tables, it.tables); });
  if (tables.empty())
    return diagnostics.error(output.at,
                             "{{{}}} stands for a level of an alarm table's topic, so this needs "
                             "'when: {{alarms: ...}}'",
                             output.levels.front());
  if (delays_alarms(output.when.value()))
    diagnostics.error(output.at,
                      "an output for each {} takes no delay on its alarms; give that to the table",
                      output.levels.front());
  for (const config::AlarmTable& table : plant.alarms) {
    for (const std::string& level : contains(tables, table.name) ? output.levels : Words{}) {
      const auto has_it = [&](const config::AlarmSource& it) {
        return index_named(it.captures, level).has_value();
      };
      if (std::ranges::none_of(table.sources, has_it))
        diagnostics.error(output.at, "the topics of {} have no level named {}", quote(table.name),
                          quote(level));
    }
  }
}

}  // namespace

void check_outputs(const config::Plant& plant, config::Diagnostics& diagnostics) {
  for (const config::Output& output : plant.outputs) {
    if (!output.point.empty()) check_output_point(output, plant, diagnostics);
    if (!output.topic.empty()) check_output_topic(output, plant, diagnostics);
    if (!output.levels.empty()) check_levels(output, plant, diagnostics);
    for (const config::Output& earlier : std::span(plant.outputs.data(), &output)) {
      const bool is_shared = output.topic.empty() ? output.point == earlier.point
                                                  : earlier.may_publish_to(output.topic);
      if (!is_shared) continue;
      diagnostics.error(output.at,
                        "output {} writes there already; join their conditions with 'any', or use "
                        "a variable with 'labels'",
                        quote(earlier.name));
      break;
    }
  }
  if (diagnostics.ok()) check_loops(plant, diagnostics);
}

}  // namespace signgate::check
