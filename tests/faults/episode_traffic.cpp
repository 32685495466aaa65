// What the plant and its people send during an episode.
#include "faults/episode.hpp"

namespace signgate::test {

/// `hot` is always retained, at QoS 0; the others never are, at QoS 1.
void Episode::publish(const std::string& topic, const std::string& payload) {
  note(topic + " " + payload);
  truth_.topics[topic] = payload;
  if (topic == "count") watchman_.note_count(payload);
  rig_.broker.publish_to_all({topic, payload, topic == "hot" ? 0 : 1, topic == "hot"});
}

void Episode::command(const std::string& device, const std::string& name, Json arguments,
                      const std::string& text) {
  arguments["id"] = ledger_.add(device, text, name == "info");
  note(fmt::format("{} {} {}", device, name, dump(arguments)));
  for (std::size_t deliveries = 1 + dice_.below(2); deliveries > 0; --deliveries)
    rig_.broker.publish_to_all(
        {fmt::format("sg/{}/cmd/{}", edition_.name_of(device), name), dump(arguments), 1});
}

void Episode::send_drill(const std::string& device) {
  const bool on = truth_.orders[device].drill;
  command(device, on ? "raise" : "lower", {{"message", "drill"}}, on ? "DRILL" : "");
}

void Episode::send_show(const std::string& device) {
  const std::string& text = truth_.orders[device].shown;
  command(device, text.empty() ? "hide" : "show",
          text.empty() ? Json::object() : Json{{"text", text}}, text);
}

void Episode::make_traffic() {
  const std::string sign = any_sign();
  Truth::Orders& orders = truth_.orders[sign];
  switch (dice_.below(14)) {
    case 0: return publish("hot", dice_.one_in(2) ? "ON" : "OFF");
    case 1:
    case 2: return publish(zones.at(dice_.below(zones.size())), dice_.one_in(5) ? "1" : "0");
    case 3: orders.drill = dice_.one_in(3); return send_drill(sign);
    case 4:
      orders.shown = dice_.one_in(2) ? fmt::format("Note {}", dice_.below(1000)) : "";
      return send_show(sign);
    case 5: return command(dice_.one_in(4) ? "plc" : sign, "info", Json::object());
    case 6: return set_oven(static_cast<int>(dice_.below(3000)) - 100);
    case 7:
    case 8:
      return publish(words.at(dice_.below(2)),
                     std::array{"0", "0", "0", "4", "1", "2", "513", "-1"}[dice_.below(8)]);
    case 9: return attend_to_alarms();
    default:
      return publish("count", dice_.one_in(8)
                                  ? std::array{"-5", "12.05", "40000", "1234567"}[dice_.below(4)]
                                  : std::to_string(dice_.below(1000)));
  }
}

/// Every shelf has run out by the time that all are acknowledged for the last time.
void Episode::attend_to_alarms() {
  const bool acknowledges = truth_.all_are_acknowledged && dice_.one_in(2);
  note(acknowledges ? "ack" : "shelve");
  if (acknowledges) return rig_.broker.publish_to_all({"ack", "1", 1});
  for (const Truth::Fault& fault : truth_.faults())
    rig_.broker.publish_to_all(
        {"sg/plant/cmd/shelve", dump({{"alarm", fault.id}, {"ttl", 1.5}}), 1});
}

void Episode::set_oven(int tenths) {
  truth_.oven = tenths;
  watchman_.note_oven(tenths);
  (void)rig_.drop("plc").simulator->set("CW3", std::to_string(tenths));
}

void Episode::post_notice_for_next_week() {
  const WallTime from = rig_.plant().wall_time() + 7 * 24h;
  const Json notice{
      {"name", "visit"}, {"text", "Visit"}, {"from", format_iso_time(from)}, {"ttl", "8h"}};
  rig_.broker.publish_to_all({"sg/ald/cmd/show", dump(notice), 1});
  wait(100ms);
}

/// Only what the gateway owns up to: the rest it must have got right by itself.
void Episode::repeat_what_is_in_doubt() {
  const Words unverified = device_of(signs[0]).playlist().unverified();
  if (edition_.version_5 && contains(unverified, "hot"))
    broken_.emplace_back("a retained message verified nothing");
  if (contains(unverified, "big")) publish("count", truth_.topics["count"]);
  for (const char* zone : zones) {
    if (contains(unverified, "jam")) publish(zone, truth_.topics[zone]);
  }
  const bool has_doubts = contains(unverified, "faults");
  for (const char* word : words) {
    if (has_doubts) publish(word, truth_.topics[word]);
  }
  if (truth_.all_are_acknowledged) rig_.broker.publish_to_all({"ack", "1", 1});
  std::set<std::string> devices = ledger_.unanswered();
  for (const SignEntry& sign : signs) {
    if (may_have_lost_commands_) devices.insert(sign.name);
  }
  for (const std::string& device : devices) {
    send_drill(device);
    send_show(device);
  }
}

}  // namespace signgate::test
