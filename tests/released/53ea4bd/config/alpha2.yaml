# A Mitsubishi α2 whose oven temperature goes to MQTT and straight to a sign.
buses:
  panel: {port: /dev/ttyS1}       # RS-232, 9600 8N1, one controller to a port
  line1: {port: /dev/ttyUSB0}

devices:
  plc1:
    bus: panel
    model: mitsubishi-alpha2
    address: 0                    # the station number
    points:
      oven: {address: CW3, scale: 0.1, decimals: 1, poll: 1s}
      door: {address: I2, poll: 250ms}
      setpoint: {address: CW4, scale: 0.1, writable: true}    # <prefix>/plc1/set/setpoint
      preheat: {address: TS1, poll: 1min, writable: true}     # CW1, which the program makes a time switch
    allow: [sync_clock]

  sign:
    bus: line1
    model: inview-p44
    variables:
      oven: {from: plc1.oven, decimals: 1}    # shows -- while the controller is offline
    messages:
      running: {text: "<green>Oven {oven}°C"}
      hot: {text: "<red>Oven {oven}°C", priority: high, when: {variable: oven, above: 240}}
