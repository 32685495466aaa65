# For compose.yaml. The simulator listens on these ports, and the gateway connects to them.
gateway: {id: plant1}
mqtt: {broker: "mqtt://broker:1883"}

buses:
  line1: {port: "tcp://signs:3001"}
  cell: {port: "tcp://signs:3002"}

maps:
  press:
    variables:
      count: {topic: plant/$(device)/count}
    messages:
      production: {text: "<green>Parts {count}"}
      jam: {text: "<red><flash>JAM", priority: high, when: {topic: plant/$(device)/jam}}

devices:
  press1: {bus: line1, model: inview-p42, map: press}
  press2: {bus: cell, model: titan, map: press}
