# One table, and each sign shows the faults of its own zone.
alarms:
  faults:
    topic: plant/{machine}/faults
    rows:
      - {bit: 0, text: Guard open, zone: floor}
      - {bit: 1, text: Motor overload, zone: [floor, maintenance]}
      - {bit: 3, text: Oil low, zone: maintenance}

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  floor:
    bus: line1
    model: inview-p44
    address: 1
    messages:
      clear: {text: "<green>No faults"}
      faults: {each: faults, zone: floor, text: "<red>{machine}: {text}"}
  workshop:
    bus: line1
    model: inview-p44
    address: 2
    messages:
      clear: {text: "<green>No calls"}
      faults: {each: faults, zone: maintenance, text: "<yellow>{machine}: {text}"}
