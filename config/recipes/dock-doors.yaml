# Each door's sign counts down to its departure, and the office lists the doors that are late.
# dock/3 has {"busy": true, "carrier": "Nordfrakt", "depart": "2026-12-22T09:10"}.
maps:
  door:
    model: inview-p42
    parameters: {n: }
    variables:
      busy: {topic: dock/$(n), path: busy}
      carrier: {topic: dock/$(n), path: carrier, type: text}
      depart: {topic: dock/$(n), path: depart, type: time}
      left: {expr: "depart - now", format: "h:mm"}
    messages:
      idle: {text: "<green>Door $(n)"}
      loading: {text: "<yellow>{carrier} {depart}\n{left} to go", priority: medium, when: {variable: busy}}
      late: {text: "<red>{carrier} {depart}\nLATE", priority: high, when: {all: [{variable: busy}, {expr: "depart <= now"}]}}

buses: {dock: {port: /dev/ttyUSB0}, office: {port: /dev/ttyUSB1}}
devices:
  office:
    bus: office
    model: inview-p44
    messages:
      late:
        each: {topic: "dock/{door}"}
        where: {expr: "busy and depart <= now"}
        text: "{door}"
        join: {text: "<red>Late doors: {items}"}
        empty: "<green>No door is late"
  door1: {bus: dock, address: 1, map: {name: door, with: {n: 1}}}
  door2: {bus: dock, address: 2, map: {name: door, with: {n: 2}}}
  door3: {bus: dock, address: 3, map: {name: door, with: {n: 3}}}
  door4: {bus: dock, address: 4, map: {name: door, with: {n: 4}}}
  door5: {bus: dock, address: 5, map: {name: door, with: {n: 5}}}
  door6: {bus: dock, address: 6, map: {name: door, with: {n: 6}}}
  door7: {bus: dock, address: 7, map: {name: door, with: {n: 7}}}
  door8: {bus: dock, address: 8, map: {name: door, with: {n: 8}}}
  door9: {bus: dock, address: 9, map: {name: door, with: {n: 9}}}
  door10: {bus: dock, address: 10, map: {name: door, with: {n: 10}}}
  door11: {bus: dock, address: 11, map: {name: door, with: {n: 11}}}
  door12: {bus: dock, address: 12, map: {name: door, with: {n: 12}}}
  door13: {bus: dock, address: 13, map: {name: door, with: {n: 13}}}
  door14: {bus: dock, address: 14, map: {name: door, with: {n: 14}}}
  door15: {bus: dock, address: 15, map: {name: door, with: {n: 15}}}
  door16: {bus: dock, address: 16, map: {name: door, with: {n: 16}}}
