# One map for many presses, and the maps that come with signgate.
buses:
  line1: {port: /dev/ttyUSB0}
  line2: {port: "tcp://serial-server.example:3001"}

maps:
  press:
    parameters:
      number:                     # no default: each device must give it
      limit: 240
    model: inview-p44
    address: $(number)
    variables:
      count: {topic: plant/press$(number)/count}
      oil: {topic: plant/press$(number)/oil}
    messages:
      production: {text: "<green>Press $(number): {count}"}
      hot: {text: "<red>Oil {oil}°C", priority: high, when: {variable: oil, above: $(limit)}}

devices:
  press1: {bus: line1, map: press, with: {number: 1}}
  press2: {bus: line1, map: press, with: {number: 2}}
  press3: {bus: line1, map: press, with: {number: 3, limit: 200}}

  cell4: {bus: line2, model: inview-p42, address: 1, map: maps/andon.yaml}
  boiler: {bus: line2, model: alpha-420, address: 2, map: maps/alarm-list.yaml}
  old_sign: {bus: line2, model: inview-p44, address: 3, slots: 380..400, map: maps/preloaded-inview.yaml}
