description: Awtrix 3 (Ulanzi TC001), over MQTT
source: docs/api.md and the firmware in Blueforcer/awtrix3.
assumptions:
  - The device's 'id' is the clock's MQTT prefix. Without one, that is the device's name.
  - A new app only joins the clock's others, so each text also switches to it. Each repaint renews its turn.
  - Without the gateway, the clock goes on to its other apps after 30 s, and drops the text. It needs another app for that.
  - Its last will is on this topic only while its Home Assistant discovery is off.
  - Its source prints no whole message with these keys, so the example is put together from its tables.

characters: 8x1
longest: 100  # a text is repainted only once it has passed, and that must be within its lifetime
charset: ascii
forbidden: "{}"  # it would take {{topic}} in a text for a topic to show
show:
  - topic: "{id}/custom/signgate"
    payload: '{{"text":{text:json},"color":"{color}","blinkText":{flash},"textCase":2,"duration":30,"lifetime":30}}'
  - {topic: "{id}/switch", payload: '{{"name":"signgate"}}'}
clear: {topic: "{id}/custom/signgate", payload: ""}
status: {topic: "{id}/stats/device"}
colors: {red: "#FF0000", green: "#00FF00", yellow: "#FFB000"}
flash: {"on": 1000, "off": 0}
scroll: auto
points:
  dimmer: {max: 255, set: {topic: "{id}/settings", payload: '{{"ABRI":false,"BRI":{dimmer}}}'}}

examples:
  - id: awtrix
    text: <green>Hello
    frame:
      - 'awtrix/custom/signgate {"text":"Hello","color":"#00FF00","blinkText":0,"textCase":2,"duration":30,"lifetime":30}'
      - 'awtrix/switch {"name":"signgate"}'
