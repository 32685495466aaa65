# Days without an accident. A date on signgate/plant1/plant/set/safe starts the count afresh.
gateway: {id: plant1}

variables:
  safe: {since: 2026-11-09, format: days, colors: {0: red, 7: yellow, 30: green}}
  best: {expr: "max(safe, 212)"}

buses:
  line1: {port: /dev/ttyUSB0}
devices:
  gate:
    bus: line1
    model: inview-p44
    messages:
      safety: {text: "<green>{safe} days without an accident\n<yellow>Our best is {best}"}
