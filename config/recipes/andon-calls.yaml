# Twenty stations call for help. A call stays until its station presses Done.
alarms:
  calls:
    topic: andon/{station}/buttons
    rows: [{bit: 0, text: Material}, {bit: 1, text: Quality}, {bit: 2, text: Repair}]
    latch: reset
    ack: {topic: "andon/{station}/coming"}
    reset: {topic: "andon/{station}/done"}
    escalate: [{after: 2min, zone: lead}, {after: 5min, zone: manager}]

outputs:
  light: {topic: "andon/{station}/light", when: {alarms: calls}, active: RED, inactive: GREEN}
  horn: {to: tower.horn, when: {alarms: calls, acknowledged: false}}

buses: {hall: {port: /dev/ttyUSB0}, plc: {port: /dev/ttyUSB1}}
devices:
  tower: {bus: plc, model: mitsubishi-alpha2, points: {horn: {address: CB1, writable: true}}}
  hall:
    bus: hall
    model: inview-p44
    address: 1
    messages:
      calls:
        each: calls
        text: "<red>Station {station}: {text}\nWaiting for {age}"
        acknowledged: "<yellow>Station {station}: {text}\nHelp is coming"
        empty: "<green>No calls"
  lead: {bus: hall, model: inview-p44, address: 2, messages: {calls: {each: calls, zone: lead, empty: OK}}}
  manager: {bus: hall, model: inview-p44, address: 3, messages: {calls: {each: calls, zone: manager, empty: OK}}}
