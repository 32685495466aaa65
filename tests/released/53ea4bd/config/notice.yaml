# Signs that take notices. The jam has the highest priority, so only a high notice shows beside it.
gateway: {id: plant1}
http: {listen: "127.0.0.1:8480"}

schedules:
  shift:
    times: ["06:00-14:00", "14:00-22:00"]
    breaks: ["10:00-10:30", "18:00-18:30"]

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  press1:
    bus: line1
    model: inview-p44
    variables:
      count: {topic: plant/press1/count}
    messages:
      production: {text: "<green>Parts {count}"}
      jam: {text: "<red>JAM", priority: high, when: {topic: plant/press1/jam}}

groups:
  floor: ["press*"]
