# The active faults of all presses take turns, from the bits of one word for each press.
alarms:
  faults:
    topic: plant/{machine}/faults
    rows:
      - {bit: 0, text: Guard open}
      - {bit: 1, text: Motor overload}
      - {bit: 3, text: Oil low, priority: medium}

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  marquee:
    bus: line1
    model: inview-p44
    messages:
      clear: {text: "<green>No faults"}
      faults: {each: faults, text: "<red>{machine}: {text}\n<yellow>{index} of {count}"}
