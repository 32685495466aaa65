# A button turns a fault yellow. One that nobody acknowledges for ten minutes shows in the office too.
alarms:
  faults:
    topic: plant/{machine}/faults
    zone: floor
    rows: [{bit: 0, text: Guard open}, {bit: 1, text: Motor overload}]
    ack: {topic: "plant/{machine}/ack"}
    escalate: {after: 10min, zone: office}

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  floor:
    bus: line1
    model: inview-p44
    address: 1
    messages:
      clear: {text: "<green>No faults"}
      faults: {each: faults, text: "<red>{machine}: {text}", acknowledged: "<yellow>{machine}: {text}"}
  office:
    bus: line1
    model: inview-p44
    address: 2
    messages:
      clear: {text: "<green>All attended to"}
      faults: {each: faults, zone: office, text: "<red>{machine}: {text}\nfor {age}", acknowledged: hide}
