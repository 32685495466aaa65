# An andon board for a two-line sign: count against target, and the calls of one cell.
# It listens to <topic>/count, target, material, quality and stop.
parameters:
  topic: plant/$(device)
  stale_after: 5min

variables:
  count: {topic: $(topic)/count, stale_after: $(stale_after)}
  target: {topic: $(topic)/target}

messages:
  running: {text: "<green>Count {count}\nTarget {target}"}
  material: {text: "<yellow>MATERIAL", priority: medium, when: {topic: $(topic)/material}}
  quality: {text: "<yellow>QUALITY", priority: medium, when: {topic: $(topic)/quality}}
  stop: {text: "<red><flash>LINE STOP", priority: high, when: {topic: $(topic)/stop}}
  no_data: {text: "<red>NO DATA", priority: medium, when: broker_lost}
