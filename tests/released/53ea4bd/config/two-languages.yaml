# Each text shows in English and in Spanish: in turn for the count, and together for a fault.
variables:
  count: {topic: plc/line1/count}
  state: {topic: plc/line1/state, labels: {0: STOPPED, 1..3: RUNNING}, colors: {STOPPED: red, RUNNING: green}}
  estado: {topic: plc/line1/state, labels: {0: PARADA, 1..3: EN MARCHA}, colors: {0: red, 1: green}}

alarms:
  faults:
    topic: plc/line1/faults
    rows:
      - {bit: 0, text: Guard open, spanish: Guarda abierta}
      - {bit: 3, text: Oil low, spanish: Falta aceite}

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  board:
    bus: line1
    model: inview-p44
    messages:
      english: {text: "{state}\n<yellow>Parts {count}"}
      spanish: {text: "{estado}\n<yellow>Piezas {count}"}
      faults: {each: faults, text: "<red>{text}\n<yellow>{spanish}"}
