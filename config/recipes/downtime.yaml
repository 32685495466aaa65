# How long the line has been down, and how long in all this shift. Breaks do not count.
schedules:
  shift:
    times: ["06:00-14:00", "14:00-22:00"]
    breaks: ["10:00-10:30", "18:00-18:30"]

variables:
  stopped: {topic: plc/line1/stopped}
  down:
    since: {all: [{variable: stopped}, {schedule: shift}]}
    pause: {schedule: shift.break}
    format: "m:ss"
    colors: {0: yellow, 5min: red}
  lost:
    time_in: {all: [{variable: stopped}, {schedule: shift}]}
    pause: {schedule: shift.break}
    reset: {schedule: shift}
    format: "h:mm"

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  board:
    bus: line1
    model: inview-p44
    messages:
      running: {text: "<green>Running\nLost this shift {lost}"}
      down: {text: "<red>DOWN {down}\nLost this shift {lost}", priority: medium, when: {variable: stopped}}
