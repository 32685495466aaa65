#include <cmath>

#include "base/scalar.hpp"
#include "device/common_commands.hpp"
#include "families/alpha2/codec.hpp"
#include "families/alpha2/driver.hpp"

namespace signgate::alpha2 {
namespace {

using device::Job;
using device::with;

constexpr std::size_t most_addresses = 400;

Result<Job> info(Driver& driver, const Json& /*arguments*/) {
  Job job = Job::of(driver.ask(line_check(driver.station()), "line check"));
  job.data = device::identity_of(driver);
  return job;
}

Result<Job> check_line(Driver& driver, const Json& /*arguments*/) {
  return Job::of(driver.ask(line_check(driver.station()), "line check"));
}

Result<Job> read_many(Driver& driver, const Json& arguments) {
  std::vector<Address> addresses;
  for (const std::string typed : arguments["addresses"]) {
    auto address = read_address(typed);
    if (!address) return fail(address.error());
    addresses.push_back(std::move(*address));
  }
  Job job;
  for (std::span<const Address> rest = addresses; !rest.empty();
       rest = rest.subspan(fitting(rest))) {
    const std::vector<Address> batch(rest.begin(),
                                     rest.begin() + static_cast<std::ptrdiff_t>(fitting(rest)));
    job.steps.push_back(
        driver.read_values(batch, [batch, report = job.reporter()](const Result<Json>& values) {
          return values.map([&](const Json& list) {
            Json named;
            for (std::size_t i = 0; i < batch.size(); ++i) named[batch[i].name] = list[i];
            report({{"values", named}});
          });
        }));
  }
  return job;
}

/// A write may reach the controller's non-volatile memory. Its program may have changed a value
/// since the last poll, so only a fresh reading can make a write needless.
Step compare(Driver& driver, const std::vector<Assignment>& batch,
             const std::shared_ptr<bool>& same) {
  std::vector<Address> addresses;
  Json wanted = Json::array();
  for (const Assignment& assignment : batch) {
    addresses.push_back(assignment.address);
    wanted.push_back(decode_value(assignment.address, assignment.value));
  }
  return driver.read_values(std::move(addresses), [same, wanted](const Result<Json>& values) {
    *same = values && *values == wanted;
    return Result<>();
  });
}

/// `values` is an object, by address. Nothing is written unless all of it is good.
Result<Job> assign(Driver& driver, const Json& values) {
  if (!values.is_object() || values.empty() || values.size() > most_addresses) {
    return bad_argument(
        "values must be an object of 1-{} addresses, such as {{\"CW3\": 12, \"O1\": true}}",
        most_addresses);
  }
  std::vector<Assignment> assignments;
  for (const auto& item : values.items()) {
    const auto address = read_address(item.key());
    auto value =
        address.and_then([&](const Address& found) { return encode_value(found, item.value()); });
    if (!value) return fail(value.error());
    assignments.push_back({*address, std::move(*value)});
  }
  Job job{.data = {{"written", false}}};
  for (std::span<const Assignment> rest = assignments; !rest.empty();
       rest = rest.subspan(fitting(rest))) {
    const std::vector<Assignment> batch(rest.begin(),
                                        rest.begin() + static_cast<std::ptrdiff_t>(fitting(rest)));
    const auto same = std::make_shared<bool>(false);
    if (!driver.context().config.family_options.as<Options>().write_unchanged)
      job.steps.push_back(compare(driver, batch, same));
    job.steps.push_back(
        driver.ask(write(driver.station(), batch),
                   "write " + batch[0].address.name + (batch.size() > 1 ? " and more" : ""),
                   [&driver, batch, report = job.reporter()](const Result<Bytes>& data) {
                     for (const Assignment& assignment : batch)
                       driver.poll_soon(assignment.address);
                     return data.map([&](const Bytes&) { report({{"written", true}}); });
                   }));
    job.steps.back().prepare = [same](bus::Transaction&) { return !*same; };
    // The program may have acted on a write whose reply was lost, and reset the bit since.
    job.steps.back().transaction.repeatable = false;
  }
  return job;
}

Result<Job> write_many(Driver& driver, const Json& arguments) {
  return assign(driver, arguments["values"]);
}

Result<Job> set(Driver& driver, const Json& arguments) {
  const auto& points = driver.context().config.points;
  const std::string name = arguments["point"];
  const auto index = index_named(points, name);
  if (!index)
    return bad_argument("unknown point {}; {}", quote(name), suggest(name, names_in(points)));
  const config::Point& point = points[*index];
  if (!point.writable) return fail(ErrorCode::not_allowed, "point {} is not writable", quote(name));
  Json value = arguments["value"];
  if (const auto number = read_number(text_of(value));
      number && read_address(point.address)->kind == Address::Kind::word) {
    const double raw = (*number - point.scaling.offset) / point.scaling.scale;
    value = format_number(point.scaling.scale == 1 ? raw : std::round(raw));
  }
  return assign(driver, {{point.address, value}});
}

device::Command::Start switch_program(bool running) {
  return with<Driver>([running](Driver& driver, const Json&) {
    return Job::of(driver.ask(run(driver.station(), running), running ? "run" : "stop"));
  });
}

std::string switch_address(const Json& arguments) {
  return fmt::format("TS{}", arguments["number"].get<int>());
}

Result<Job> read_time_switch(Driver& driver, const Json& arguments) {
  Job job;
  job.steps = {driver.read_values({*read_address(switch_address(arguments))},
                                  [report = job.reporter()](const Result<Json>& values) {
                                    return values.map([&](const Json& list) { report(list[0]); });
                                  })};
  return job;
}

Result<Job> write_time_switch(Driver& driver, const Json& arguments) {
  Json setting = arguments;
  setting.erase("number");
  return assign(driver, {{switch_address(arguments), setting}});
}

Json describe_clock(const Bytes& data) {
  Json described{{"raw", to_hex(data)}};
  if (const auto reading = decode_clock(data)) {
    const LocalTime& time = reading->time;
    described.update(
        {{"date", fmt::format("{}-{:02}-{:02}", time.year, time.month, time.day)},
         {"time", fmt::format("{:02}:{:02}:{:02}", time.hour, time.minute, time.second)},
         {"status", reading->status == 0   ? "winter"
                    : reading->status == 1 ? "summer"
                                           : "invalid"},
         {"adjust", reading->adjust / 4.0}});
  }
  return described;
}

Json describe_display(const Bytes& data) {
  Json described{{"raw", to_hex(data)}};
  if (const auto lines = decode_display(data)) described["lines"] = *lines;
  return described;
}

device::Command::Start reading(Bytes (*request)(int station), const char* meaning,
                               Json (*describe)(const Bytes&)) {
  return with<Driver>([=](Driver& driver, const Json&) {
    Job job;
    job.steps = {driver.ask(request(driver.station()), meaning,
                            [=, report = job.reporter()](const Result<Bytes>& data) {
                              return data.map(describe).map(report);
                            })};
    return job;
  });
}

/// The frame also sets the clock's speed, so without `adjust` that is read first and kept.
Result<Job> clock_job(Driver& driver, const Json& arguments,
                      const std::function<LocalTime()>& time) {
  const double seconds_a_day = arguments.value("adjust", 0.0);
  if (seconds_a_day < -10.25 || seconds_a_day > 20.75)
    return bad_argument("adjust is outside -10.25 to 20.75 seconds a day");
  const auto adjust = std::make_shared<int>(std::lround(4 * seconds_a_day));
  Job job = Job::of(driver.ask(write_clock(driver.station(), time(), *adjust), "set the clock"));
  if (arguments.contains("adjust")) return job;
  job.steps.front().prepare = [station = driver.station(), time,
                               adjust](bus::Transaction& transaction) {
    transaction.request = write_clock(station, time(), *adjust);
    return true;
  };
  job.steps.push_front(driver.ask(
      read_clock(driver.station()), "read the clock",
      [adjust](const Result<Bytes>& data) -> Result<> {
        const auto reading = data ? decode_clock(*data) : std::nullopt;
        if (!reading)
          return fail(
              ErrorCode::bad_reply,
              "the clock's speed adjustment cannot be read, and would be lost; give 'adjust'");
        *adjust = reading->adjust;
        return {};
      }));
  return job;
}

Result<Job> sync_clock(Driver& driver, const Json& arguments) {
  return clock_job(driver, arguments,
                   [wall_clock = driver.context().wall_clock] { return local_time(wall_clock()); });
}

Result<Job> set_clock(Driver& driver, const Json& arguments) {
  const auto date = device::read_date(text_of(arguments["date"]));
  const auto time = date.and_then(
      [&](const LocalTime&) { return device::read_time_of_day(text_of(arguments["time"])); });
  if (!time) return fail(time.error());
  return clock_job(driver, arguments,
                   [both = LocalTime{date->year, date->month, date->day, 0, time->hour,
                                     time->minute, time->second}] { return both; });
}

}  // namespace

device::Commands commands() {
  using enum device::Command::Kind;
  const Params number{
      param::integer("number", "the CW number that the program gives the switch", 1, 100)
          .required()};
  const Param adjust =
      param::number("adjust", "the clock's correction in seconds a day; default: as it is");
  const device::Commands own{
      {"info", "checks the line, and reports the model", one_shot, with<Driver>(info)},
      {"line_check", "checks the line", one_shot, with<Driver>(check_line)},
      {"read",
       "reads bits, words and time switches",
       one_shot,
       with<Driver>(read_many),
       {param::text("addresses", "such as CW3").list(most_addresses).required()}},
      {"set",
       "writes a writable point",
       one_shot,
       with<Driver>(set),
       {param::text("point", "its name").required(),
        param::structure("value", "its new value").required()}},
      {"write",
       "writes any addresses",
       dangerous,
       with<Driver>(write_many),
       {param::structure("values", "an object of addresses and values").required()}},
      {"run", "starts the program", dangerous, switch_program(true)},
      {"stop", "stops the program", dangerous, switch_program(false)},
      {"read_time_switch", "reads a time switch", one_shot, with<Driver>(read_time_switch), number},
      {"write_time_switch", "writes a time switch", dangerous, with<Driver>(write_time_switch),
       number + time_switch_params()},
      {"read_clock", "reads the clock", one_shot,
       reading(read_clock, "read the clock", describe_clock)},
      {"sync_clock",
       "sets the clock to the gateway's local time",
       dangerous,
       with<Driver>(sync_clock),
       {adjust}},
      {"set_clock",
       "sets the clock",
       dangerous,
       with<Driver>(set_clock),
       {param::text("date", "as YYYY-MM-DD").required(),
        param::text("time", "as HH:MM:SS").required(), adjust}},
      {"read_display", "reads the controller's display", one_shot,
       reading(read_display, "read the display", describe_display)},
  };
  return device::device_commands() + own;
}

}  // namespace signgate::alpha2
