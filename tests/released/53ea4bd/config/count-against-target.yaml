# Parts made this shift, against the share of the target that is due by now.
schedules:
  shift:
    days: mon-fri
    times: ["06:00-14:00", "14:00-22:00", "22:00-06:00"]
    breaks: ["10:00-10:30", "18:00-18:30", "02:00-02:30"]

variables:
  total: {topic: plc/line1/total}
  target: {topic: mes/line1/target}
  count: {rise: total, reset: {schedule: shift}}
  goal: {expr: "target * shift.elapsed / shift.length", decimals: 0}
  eff: {expr: "100 * count / goal", decimals: 0, colors: {0: red, 75: yellow, 90: green}}

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  board:
    bus: line1
    model: inview-p44
    messages:
      production: {text: "<yellow>Made {count} of {goal}\nEfficiency {eff}%"}
