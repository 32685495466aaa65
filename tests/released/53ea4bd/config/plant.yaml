# yaml-language-server: $schema=/usr/share/signgate/plant.schema.json
#
# The plant file. After a change:
#   signgate check --config /etc/signgate/plant.yaml
#   systemctl reload signgate
# The manual and more examples are in /usr/share/doc/signgate.

gateway:
  id: plant1                      # topics start with signgate/plant1

mqtt:
  broker: mqtt://localhost:1883

buses:
  line1:
    port: /dev/ttyUSB0            # better: a name under /dev/serial/by-id/

devices:
  sign1:
    bus: line1
    model: inview-p44
    address: 1
    variables:
      count: {topic: plant/line1/count}
    messages:
      production: {text: "<green>Parts {count}"}
      jam: {text: "<red><flash>JAM", priority: high, when: {topic: plant/line1/jam}}
