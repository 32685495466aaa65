# A year's record of which alarm was on which sign, from when to when, and whether it confirmed it.
gateway: {id: plant1, history: 365d, history_mb: 500}

alarms:
  faults:
    topic: plant/{machine}/faults
    rows: [{bit: 0, text: Guard open}, {bit: 1, text: Motor overload}]

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  marquee:
    bus: line1
    model: inview-p44
    messages:
      clear: {text: "<green>No faults"}
      faults: {each: faults, text: "<red>{machine}: {text}\n<yellow>since {since}"}
