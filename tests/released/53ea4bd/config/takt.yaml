# The time that is left for the next part. Each part starts it afresh, and it stands still in breaks.
schedules:
  shift:
    times: ["06:00-14:00", "14:00-22:00"]
    breaks: ["10:00-10:30", "18:00-18:30"]

variables:
  total: {topic: plc/line1/total}
  takt:
    countdown: 90s
    restart: {variable: total}
    pause: {schedule: shift.break}
    format: "m:ss"
    colors: {0: red, 1: yellow, 15: green}

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  board:
    bus: line1
    model: inview-p42
    messages:
      takt: {text: "<large><green>Takt {takt}"}
