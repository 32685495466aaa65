# One table of faults for every press, on a marquee and, if nobody answers, in the office.
buses:
  line1: {port: /dev/ttyUSB0}
  office: {port: /dev/ttyUSB1}

alarms:
  faults:
    file: faults.csv
    topic: plant/{machine}/faults
    ack: {topic: plant/ack}
    escalate: {after: 10min, zone: office}

devices:
  marquee:
    bus: line1
    model: inview-p44
    messages:
      clear: {text: "<green>No faults"}
      faults: {each: faults, zone: press, text: "{machine}: {text} {age}"}
  office:
    bus: office
    model: titan
    messages:
      faults: {each: faults, zone: [office, maintenance], acknowledged: hide}
