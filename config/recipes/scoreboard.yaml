# Four lines on one board: parts this shift, parts an hour, time lost, and the last shift's parts.
schedules:
  shift: {times: ["06:00-14:00", "14:00-22:00", "22:00-06:00"]}

maps:
  line:
    parameters: {n: }
    variables:
      total$(n): {topic: plc/line$(n)/total}
      made$(n): {rise: total$(n), reset: {schedule: shift}}
      pace$(n): {rate: total$(n), colors: {0: red, 90: yellow, 110: green}}
      lost$(n): {time_in: {topic: plc/line$(n)/stopped}, reset: {schedule: shift}, format: "h:mm"}
      last$(n): {previous: made$(n)}

buses:
  hall: {port: /dev/ttyUSB0}
devices:
  board:
    bus: hall
    model: inview-p94
    partition: 400
    map: [{name: line, with: {n: 1}}, {name: line, with: {n: 2}}, {name: line, with: {n: 3}}, {name: line, with: {n: 4}}]
    messages:
      score:
        text: |-
          <green>Pack<tab 36>{made1:5}<tab 78>{pace1:4}/h<tab 126>{lost1:>5}<tab 168>last {last1:5}
          Fill<tab 36>{made2:5}<tab 78>{pace2:4}/h<tab 126>{lost2:>5}<tab 168>last {last2:5}
          Label<tab 36>{made3:5}<tab 78>{pace3:4}/h<tab 126>{lost3:>5}<tab 168>last {last3:5}
          Wrap<tab 36>{made4:5}<tab 78>{pace4:4}/h<tab 126>{lost4:>5}<tab 168>last {last4:5}
