# Two ALD118 displays on one RS-485 pair.
buses:
  dock:
    port: /dev/ttyUSB0
    baud: 9600                    # required: the manual does not give one

devices:
  door1: &door
    bus: dock
    model: ald118
    address: 1                    # the DIP switches; 0 only for a display alone on RS-232
    intensity: 40                 # 0-63
    variables:
      truck: {type: text}         # no topic: publish to <prefix>/door1/set/truck
    messages:
      loading: {text: "<green>{truck}"}         # scrolls if it is too wide
      stop: {text: "<red><flash>STOP", priority: high, when: manual}
  door2: {<<: *door, address: 2}

groups:
  doors: [door1, door2]
