# Which shift it is and how much work is left in it; and breaks, and the time between shifts.
schedules:
  shift:
    days: mon-fri
    times: ["06:00-14:00", "14:00-22:00", "22:00-06:00", "sat 06:00-12:00"]
    breaks: ["10:00-10:30", "18:00-18:30", "02:00-02:30"]
    except: [2026-12-25, 2026-12-31..2027-01-01]

variables:
  name: {expr: shift.number, labels: {1: Early, 2: Late, 3: Night}}
  left: {expr: shift.remaining, format: "h:mm"}
  rest: {countdown: 30min, restart: {schedule: shift.break}, format: "m:ss"}

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  board:
    bus: line1
    model: inview-p42
    messages:
      working: {text: "<green>{name} shift\n{left} to go", when: {schedule: shift}}
      break: {text: "<yellow>Break\n{rest} to go", priority: medium, when: {schedule: shift.break}}
      closed: {text: "<red>No shift", when: {not: {schedule: shift}}}
