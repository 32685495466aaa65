#include "faults/plant.hpp"

#include <fmt/core.h>

namespace signgate::test::simulated {

std::string plant_file(const Edition& edition) {
  std::string yaml =
      fmt::format(R"(
mqtt: {{version: {}}}
http: {{listen: 8480}}
protocols:
  label:
    characters: 16x1
    init: {{register: 4, value: 1, read_back: true}}
    show: {{register: 0x70, as: text, read_back: true}}
variables: {{count: {{topic: count}}}}
alarms:
  faults:
    topic: f/{{machine}}/word
    ack: {{topic: ack}}
    rows: [{{bit: 0, text: Guard}}, {{bit: 1, text: Oil, priority: medium}}, {{bit: 9, text: Stop}}]
  calls:
    topic: call/{{station}}
    ack: {{topic: "call-ack/{{station}}"}}
    rows: [{{bit: 0, text: Call}}]
  andon:
    topic: andon/{{station}}
    latch: reset
    reset: {{topic: "andon-done/{{station}}"}}
    rows: [{{bit: 0, text: Help}}]
outputs:
  light: {{topic: "light/{{station}}", when: {{alarms: andon}}, active: RED, inactive: GREEN}}
x-map: &map
  repaint_every: {}
  rotate_every: 1s
  variables: {{oven: {{from: plc.oven, decimals: 1}}}}
  messages:
    run: {{text: "<green>{{count}} {{oven}}"}}
    hot: {{text: "<yellow>HOT {{count}}", priority: medium, when: {{topic: hot}}}}
    big: {{text: BIG, priority: medium, when: {{variable: count, above: {}}}}}
    jam: {{text: "<flash>JAM", priority: high, when: {{topic: z/+/jam}}}}
    drill: {{text: DRILL, priority: high, when: manual}}
    faults: {{each: faults, text: "{{text}} {{machine}}", acknowledged: "Seen {{machine}}{{bit}}"}}
buses:
)",
                  edition.version_5 ? "5" : "3.1.1", edition.repair ? "8s" : "off", edition.limit);
  for (const std::string_view bus : buses) {
    // With its model's whole second, a frame's retries would outlast what the watchman allows.
    yaml += fmt::format("  {0}: {{port: /dev/{0}, baud: 9600{1}}}\n", bus,
                        bus == "yaml" ? ", response_timeout: 500ms" : "");
  }
  yaml +=
      "devices:\n  plc: {bus: plc, model: mitsubishi-alpha2, points: {oven: {address: CW3, scale: "
      "0.1}}}\n";
  for (std::size_t index = 0; index < std::size(signs); ++index) {
    const SignEntry& sign = signs[edition.is_reversed ? std::size(signs) - 1 - index : index];
    yaml += fmt::format("  {}: {{<<: *map, description: '{}', {}{}{}}}\n",
                        edition.name_of(sign.name), (&sign - signs) % 2 * edition.number,
                        sign.bus.empty() ? "" : fmt::format("bus: {}, ", sign.bus), sign.keys,
                        edition.repair || !sign.has_queue         ? ""
                        : sign.bus == std::string_view(sign.name) ? ", check_every: off"
                                                                  : ", witness: off");
  }
  return yaml;
}

}  // namespace signgate::test::simulated
