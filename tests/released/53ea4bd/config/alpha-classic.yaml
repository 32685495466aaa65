# A BetaBrite on a cable of its own. With clear_memory, the first start erases what the sign holds.
buses:
  office: {port: /dev/ttyUSB0}

devices:
  lobby:
    bus: office
    model: betabrite
    allow: [clear_memory]
    variables:
      days: {topic: plant/safety/days}
    messages:
      safety: {text: "<green>Safe days {days}"}
      clock: {text: "<effect roll-up><yellow><time>"}
      drill: {text: "<flash>FIRE DRILL", priority: high, when: manual}
