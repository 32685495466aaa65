# An InView that the gateway writes the messages for, and an Alpha that has its own already.
gateway:
  id: plant1                      # topics start with signgate/plant1
mqtt:
  broker: mqtt://localhost:1883

buses:
  line1:
    port: /dev/ttyUSB0            # 9600 7E2 is the default

devices:
  press1:
    bus: line1
    model: inview-p44
    address: 1
    variables:
      count: {topic: plant/press1/count}
      oee: {topic: plant/press1/kpi, path: kpi.oee, scale: 100, decimals: 1, stale_after: 30s}
      mode: {topic: plant/press1/mode, labels: {0: STOPPED, 1: RUNNING}}
    messages:
      production: {text: "<green>Parts {count}\nOEE {oee}% {mode}"}
      jam: {text: "<red><flash>JAM", priority: high, when: {topic: plant/press1/jam}}
      cut: {text: "NO DATA", priority: high, when: broker_lost}

  press2:
    bus: line1
    model: alpha-4000
    address: 2
    slots: 380..420               # for the gateway's own texts; it writes no others
    variables:
      scrap: {topic: plant/press2/scrap, register: 7}
    messages:
      running: {slot: 1}          # no text: it is in the sign already
      drill: {slot: 45, priority: high, when: manual}
    bindings:
      - {topic: plant/press2/message, command: trigger, args: {slot: $value}}

groups:
  floor: [press1, press2]
