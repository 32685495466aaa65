# A Titan as an andon: it shows a count, and its own contact inputs raise the calls.
buses:
  cell:
    port: /dev/ttyUSB0            # 38400 8N1 is the default; or tcp://HOST:PORT

devices:
  andon:
    bus: cell
    model: titan
    address: 1
    size: 128x16                  # optional: the gateway asks the sign
    variables:
      count: {topic: plant/cell/count, stale_after: 1min}
    messages:
      running: {text: "<green>Parts {count}"}
      # Contacts are points, so these work with the broker down.
      material: {text: "<yellow>MATERIAL", priority: medium, when: {from: andon.contact0}}
      help: {text: "<red><flash>HELP", priority: high, when: {from: andon.contact1}}
