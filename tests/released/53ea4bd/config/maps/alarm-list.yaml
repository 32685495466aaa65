# An alarm list: all active alarms take turns. Each is a true or false value at <topic>/<name>.
# A device adds alarms of its own under `messages`, or changes these.
parameters:
  topic: plant/$(device)/alarms
  all_clear: No alarms

messages:
  all_clear: {text: "<green>$(all_clear)"}
  estop: {text: "<red><flash>E-STOP", priority: high, when: {topic: $(topic)/estop}}
  guard: {text: "<red>GUARD OPEN", priority: high, when: {topic: $(topic)/guard}}
  air: {text: "<yellow>LOW AIR", priority: medium, when: {topic: $(topic)/air}}
  oil: {text: "<yellow>LOW OIL", priority: medium, when: {topic: $(topic)/oil}}
  no_data: {text: "<red>NO DATA", priority: high, when: broker_lost}
