# An InView or Alpha Industrial sign whose messages were loaded with the maker's software.
# Publish a message number to <topic>/trigger, add or remove, and numbers to <topic>/v0 to v3.
# Give the device `slots`, a range that none of those messages is in.
parameters:
  topic: plant/$(device)

variables:
  v0: {topic: $(topic)/v0, register: 0}
  v1: {topic: $(topic)/v1, register: 1}
  v2: {topic: $(topic)/v2, register: 2}
  v3: {topic: $(topic)/v3, register: 3}

bindings:
  - {topic: $(topic)/trigger, command: trigger, args: {slot: $value}}
  - {topic: $(topic)/add, command: add, args: {slot: $value}}
  - {topic: $(topic)/remove, command: remove, args: {slot: $value}}
  - {topic: $(topic)/clear, equals: true, command: clear_queue}
