# Forty presses from one map, and a board that uses another map once for each press that it watches.
maps:
  press:
    model: inview-p42
    variables: {count: {topic: plant/$(device)/count}}
    messages:
      production: {text: "<green>Parts {count}"}
      jam: {text: "<red>JAM", priority: high, when: {topic: plant/$(device)/jam}}
  watch:
    parameters: {m: }
    variables:
      $(m)_count: {topic: plant/$(m)/count}
    messages:
      $(m): {text: "<green>$(m): {$(m)_count}"}

buses: {a: {port: /dev/ttyUSB0}, b: {port: /dev/ttyUSB1}, office: {port: /dev/ttyUSB2}}
groups: {presses: ["press*"], all: [presses, board]}

devices:
  board: {bus: office, model: inview-p44, map: [{name: watch, with: {m: press1}}, {name: watch, with: {m: press2}}]}
  press1: {bus: a, address: 1, map: press}
  press2: {bus: a, address: 2, map: press}
  press3: {bus: a, address: 3, map: press}
  press4: {bus: a, address: 4, map: press}
  press5: {bus: a, address: 5, map: press}
  press6: {bus: a, address: 6, map: press}
  press7: {bus: a, address: 7, map: press}
  press8: {bus: a, address: 8, map: press}
  press9: {bus: a, address: 9, map: press}
  press10: {bus: a, address: 10, map: press}
  press11: {bus: a, address: 11, map: press}
  press12: {bus: a, address: 12, map: press}
  press13: {bus: a, address: 13, map: press}
  press14: {bus: a, address: 14, map: press}
  press15: {bus: a, address: 15, map: press}
  press16: {bus: a, address: 16, map: press}
  press17: {bus: a, address: 17, map: press}
  press18: {bus: a, address: 18, map: press}
  press19: {bus: a, address: 19, map: press}
  press20: {bus: a, address: 20, map: press}
  press21: {bus: b, address: 21, map: press}
  press22: {bus: b, address: 22, map: press}
  press23: {bus: b, address: 23, map: press}
  press24: {bus: b, address: 24, map: press}
  press25: {bus: b, address: 25, map: press}
  press26: {bus: b, address: 26, map: press}
  press27: {bus: b, address: 27, map: press}
  press28: {bus: b, address: 28, map: press}
  press29: {bus: b, address: 29, map: press}
  press30: {bus: b, address: 30, map: press}
  press31: {bus: b, address: 31, map: press}
  press32: {bus: b, address: 32, map: press}
  press33: {bus: b, address: 33, map: press}
  press34: {bus: b, address: 34, map: press}
  press35: {bus: b, address: 35, map: press}
  press36: {bus: b, address: 36, map: press}
  press37: {bus: b, address: 37, map: press}
  press38: {bus: b, address: 38, map: press}
  press39: {bus: b, address: 39, map: press}
  press40: {bus: b, address: 40, map: press}
