# The fire panel's contact takes over every sign. A test does so for two minutes on each first Monday.
schedules:
  test: {days: first mon, times: ["10:00-10:02"]}

maps:
  hall:
    model: inview-p44
    messages:
      canteen: {text: "<green>Cake in canteen"}
      evacuate: {text: "<red>EVACUATE\nUse the nearest exit", priority: emergency, when: {topic: fire/alarm}}
      test:
        text: "<yellow>Test of the evacuation signs\nStay where you are"
        priority: emergency
        when: {all: [{schedule: test}, {not: {topic: fire/alarm}}]}

buses:
  hall: {port: /dev/ttyUSB0, all_listed: true}
devices:
  north: {bus: hall, address: 1, map: hall}
  south: {bus: hall, address: 2, map: hall}
  stores: {bus: hall, address: 3, map: hall}
