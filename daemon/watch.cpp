#include "broker_client.hpp"
#include "publishing/frame_tap.hpp"
#include "terminal.hpp"

namespace signgate::cli {
namespace {

std::string frame_line(const Json& frame) {
  const auto at = frame.value("at", std::int64_t{0});
  const LocalTime time = local_time(from_unix_milliseconds(at));
  const auto field = [&](const char* name) {
    return escaped(text_of(frame.value(name, Json(""))));
  };
  const std::string text = field("text");
  const bool binary =
      8 * std::count(text.begin(), text.end(), '\\') > std::ssize(text) && !text.ends_with("\\n");
  const char* arrow = frame["kind"] == "sent" ? "->" : frame["kind"] == "received" ? "<-" : "!!";
  const char* what = frame["kind"] == "sent"       ? ""
                     : frame["kind"] == "received" ? "reply to "
                                                   : "no reply to ";
  return fmt::format("{:02}:{:02}:{:02}.{:03} {} {} {:<10} {:<44} {}{}", time.hour, time.minute,
                     time.second, at % 1000, field("bus"), arrow, field("device"),
                     what + field("meaning"), binary ? field("hex") : text,
                     frame.contains("skipped") ? "  (after " + field("skipped") + " skipped)" : "");
}

}  // namespace

Exit watch(const WatchOptions& options) {
  const auto plant = load_or_explain(options.config, Purpose::connect);
  if (!plant) return Exit::bad_usage;
  const std::string& name = options.name;
  if (!name.empty() && !index_named(plant->devices, name) && !index_named(plant->buses, name)) {
    return complain(fmt::format("no bus or device is named {}; {}", quote(name),
                                suggest(name, names_in(plant->devices))),
                    Exit::bad_usage);
  }
  BrokerClient client(*plant, {plant->mqtt.frames_topic()});
  if (const auto online = client.await_gateway(); !online)
    return complain(online.error().message +
                    "; 'run --log-level debug' logs frames without a broker");

  const TimePoint end = options.seconds > 0 ? Clock::now() + from_seconds(options.seconds) : never;
  for (TimePoint renewal = long_ago; Clock::now() < end;) {
    if (Clock::now() >= renewal) {
      renewal = Clock::now() + publishing::FrameTap::lease / 3;
      client.publish({.topic = plant->mqtt.watch_topic(), .payload = name});
    }
    const auto message = client.receive(std::min(renewal, end));
    if (!message) return complain(message.error().message);
    const Json frame = *message ? parse_json((*message)->payload).value_or(Json()) : Json();
    if (!frame.contains("kind") || !frame.value("at", Json()).is_number()) continue;
    const bool wanted =
        name.empty() || frame.value("bus", Json()) == name || frame.value("device", Json()) == name;
    if (wanted && !say(options.json ? dump(frame) : frame_line(frame))) break;
  }
  return Exit::done;
}

}  // namespace signgate::cli
