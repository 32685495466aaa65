# One device of each family, for the soak and for the sixty days.
schedules:
  shift: {times: ["06:00-14:00", "14:00-22:00", "22:00-06:00"]}
variables:
  total: {topic: line/total}
  made: {rise: total, reset: {schedule: shift}}
  safe: {since: 2026-12-01, format: days}
alarms:
  faults:
    topic: plant/{machine}/faults
    rows: [{bit: 0, text: Guard}, {bit: 1, text: Oil}, {bit: 2, text: Jam}, {bit: 3, text: Hot}]
maps:
  board:
    allow: [clear_memory]
    variables:
      oven: {from: plc.oven}
    messages:
      run: {text: "{made} on {safe}/{oven}"}
      faults: {each: faults, text: "{machine} {text}"}
buses:
  inview: {port: ./inview}
  alpha: {port: ./alpha}
  classic: {port: ./classic}
  titan: {port: ./titan}
  ald118: {port: ./ald118, baud: 9600}
  plc: {port: ./plc}
devices:
  inview-sign: {bus: inview, model: inview-p44, map: board, sync_clock: 24h}
  alpha-sign: {bus: alpha, model: alpha-4000, map: board}
  classic-sign: {bus: classic, model: alpha-classic, map: board}
  titan-sign: {bus: titan, model: titan, map: board}
  ald118-sign: {bus: ald118, model: ald118, map: board}
  plc:
    bus: plc
    model: mitsubishi-alpha2
    points: {oven: {address: CW3, poll: 5s}, setpoint: {address: CW4, poll: 5s, writable: true}}
