"""How soon an emergency is on a wire's signs, and how soon a light follows its button."""

import gc
import time

from harness import packet, varint, wait_for
from stand import percentile, stand

SIGNS = [f"s{address}" for address in range(1, 13)]
HALL = """
x-sign: &sign
  bus: line
  model: inview-p44
  variables: {count: {topic: count}}
  messages:
    cake: {text: "Cake in canteen", priority: high}
    made: {text: "Made {count}", priority: high}
    evacuate:
      text: "<red>EVACUATE\\nUse the nearest exit"
      priority: emergency
      when: {topic: fire}
"""


def time_to_evacuate(is_all_listed, wait):
    """On a new gateway and new signs, so that none has ever had the text."""
    devices = "".join(f"  {name}: {{<<: *sign, address: {name[1:]}}}\n" for name in SIGNS)
    bus = f'line: {{port: "@/line", all_listed: {str(is_all_listed).lower()}}}'
    with stand(f"{HALL}buses: {{{bus}}}\ndevices:\n{devices}") as site:
        site.start_gateway().says("connected to")
        site.publisher.send(packet("count", 1))
        site.tap.shows(dict.fromkeys(SIGNS, "Cake in canteen,Made 1"))
        time.sleep(wait)
        assert not any(b"EVACUATE" in frame for _, _, frame in site.tap.heard()), "it was loaded"
        began = site.publisher.send(packet("count", 2) + packet("fire", 1))
        site.tap.shows(dict.fromkeys(SIGNS, r"EVACUATE\sUse the nearest exit"))
        return time.monotonic() - began


def emergency(report, options):
    worst = max(time_to_evacuate(True, wait) for wait in [0, 0.3, 1.1, 2.7, 6.2])
    report(
        "An emergency on twelve InViews of one wire, with all_listed",
        f"alone on all within {worst:.2f} s, the worst of five",
        worst <= 1,
    )
    report("  without it", f"{time_to_evacuate(False, 1):.1f} s")


ANDON = """
alarms:
  calls: {topic: "andon/{station}/buttons", rows: [{bit: 0, text: Material}]}
outputs:
  light: {topic: "andon/{station}/light", when: {alarms: calls}, active: RED, inactive: GREEN}
buses: {line: {port: "@/line"}}
devices:
  s1: {bus: line, model: inview-p44, messages: {calls: {each: calls}}}
"""


def press(station, is_calling, count):
    """Every other one at QoS 1, which the gateway must acknowledge before it publishes."""
    topic = f"andon/{station}/buttons"
    if count % 2 == 0:
        return packet(topic, int(is_calling))
    body = len(topic).to_bytes(2) + topic.encode() + count.to_bytes(2) + b"%d" % is_calling
    return b"\x32" + varint(len(body)) + body


def output(report, options):
    with stand(ANDON) as site:
        client = site.start_client(topics="andon/+/light")
        site.start_gateway().says("connected to")
        time.sleep(2)
        gc.freeze()  # a full collection here would count as the gateway's time
        delays = []
        for count in range(400):
            station, is_calling = count % 20, count // 20 % 2 == 0
            began = site.publisher.send(press(station, is_calling, count))
            wait_for(lambda count=count: len(client.messages) > count, "a light")
            light = client.messages[count]
            assert light.topic == f"andon/{station}/light", "another light changed"
            assert light.payload == (b"RED" if is_calling else b"GREEN"), "a wrong colour"
            delays.append(light.timestamp - began)
            time.sleep(0.03)
        site.tap.shows({"s1": ""})
        report(
            "A button to its light, through the broker both ways",
            f"median {1000 * percentile(delays, 0.5):.1f} ms;"
            f" the worst of 400 {1000 * max(delays):.1f} ms",
            max(delays) <= 0.02,
        )
