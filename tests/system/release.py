"""What a release offers to plant files, scripts and screens, and the state that it stores.

    SIGNGATE=build/signgate python3 tests/system/release.py tests/released/COMMIT

records both for a new release, beside a copy of its example plants.
"""

import http.client
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

from harness import Site, free_port, signgate, wait_for

MODELS = ["inview-p44", "alpha-4000", "betabrite", "titan", "ald118", "mitsubishi-alpha2"]

PLANT = """
home_assistant: {discovery: true}
buses: {line: {port: "@/line"}, cell: {port: "@/cell"}, panel: {port: "@/panel"}}
devices:
  sign:
    bus: line
    model: inview-p44
    sync_clock: off
    variables:
      count: {topic: plant/count}
      rate: {topic: plant/tags, path: "values[id=Rate].v", scale: 0.1}
      shift: {type: text}
      old: {topic: plant/old, stale_after: 1h}
      oil: {topic: plant/oil}
    messages:
      run: {text: "{count} {rate} {shift}"}
      jam: {text: JAM, priority: high, when: {topic: plant/jam}}
      zone: {text: ZONE, priority: high, when: {topic: z/+/jam}}
      hot: {text: HOT, priority: high, when: {variable: oil, above: 240}}
      drill: {text: DRILL, priority: high, when: manual}
  titan: {bus: cell, model: titan}
  plc: {bus: panel, model: mitsubishi-alpha2, points: {p: {address: CW1, writable: true}}}
groups: {floor: [sign, titan]}
"""

# What the first release did not have.
FLOOR = """
variables:
  total: {topic: total}
  made: {rise: total, reset: {topic: job}}
  down: {since: {topic: stopped}}
alarms:
  faults:
    topic: f/{machine}
    ack: {topic: ack}
    escalate: {after: 1s, zone: office}
    rows: [{bit: 0, text: Guard}, {bit: 1, text: Oil}, {bit: 2, text: Air}]
buses: {line: {port: "@/line"}}
devices:
  sign:
    bus: line
    model: inview-p44
    messages:
      run: {text: "Made {made}"}
      hot: {text: HOT, priority: high, when: {topic: oil, above: 240, deadband: 20}}
      faults: {each: faults, text: "{text}", acknowledged: "Seen {text}"}
"""

ROUTES = [
    "/api/plant",
    "/api/devices?since=0",
    "/api/devices/sign",
    "/api/devices/plc",
    "/api/buses/line",
    "/api/faces?devices=sign",
    "/healthz",
]


def shape(value, path):
    """Each way into a JSON document, with the type at its end."""
    if isinstance(value, dict):
        return [line for key in value for line in shape(value[key], f"{path}.{key}")]
    if isinstance(value, list):
        return [f"{path}: list"] + [line for item in value for line in shape(item, f"{path}[]")]
    kind = "number" if type(value) in (int, float) else type(value).__name__
    return [f"{path}: {kind}"]


def keys_in(schema, definitions, path="key "):
    """Each key of the plant file, with the words and the range that it takes."""
    if isinstance(schema, list):
        return [line for item in schema for line in keys_in(item, definitions, path)]
    if not isinstance(schema, dict):
        return []
    if (referred := schema.get("$ref", "").rpartition("/")[2]) in definitions:
        # Conditions hold conditions, so each definition is followed only once on a path.
        others = {name: part for name, part in definitions.items() if name != referred}
        return keys_in(definitions[referred], others, path)
    lines = [f"{path} = {word}" for word in schema.get("enum", [])]
    lines += [f"{path} {end} {schema[end]}" for end in ["minimum", "maximum"] if end in schema]
    for name, part in schema.items():
        if name in ("properties", "definitions"):
            for key in part:
                lines += [f"{path}.{key}", *keys_in(part[key], definitions, f"{path}.{key}")]
        else:
            lines += keys_in(part, definitions, path)
    return lines


def names():
    schema = json.loads(signgate("schema").stdout)
    lines = keys_in(schema, schema["definitions"])
    for tool in re.findall(r"^  (\w+)  ", signgate("--help").stdout, re.M):
        options = re.findall(r"^  (-\S+)", signgate(tool, "--help").stdout, re.M)
        lines += [f"flag {tool} {flag}" for option in options for flag in option.split(",")]
    for model in MODELS:
        command = ""
        for line in signgate("send", "--list", "--model", model).stdout.splitlines():
            if line.startswith(" "):
                lines.append(f"{command} {line.split(':')[0].strip()} {line[line.rindex('['):]}")
            else:
                lines.append(command := f"command {model} {line.split(':')[0]}")
    return lines


def start(site):
    site.http = free_port()
    client, _ = site.start(f"http: {{listen: {site.http}, token: sesame}}" + PLANT)
    for device in ["sign", "titan", "plc"]:
        client.sees(f"sg/{device}/availability", "online")


def drive(site):
    """Uses each kind of input, and leaves something of each kind to be stored."""
    client = site.client
    for topic, payload in [
        ("plant/count", "41"),
        ("plant/tags", {"values": [{"id": "Rate", "v": 125}]}),
        ("sg/sign/set/shift", "Früh"),
        ("plant/old", "3"),
        ("plant/oil", "250"),
        ("plant/oil", "null"),
        ("plant/jam", "1"),
        ("z/1/jam", "1"),
        ("sg/sign/set/nothing", "1"),
        ("sg/plc/set/p", "5"),
    ]:
        client.publish(topic, payload)
    client.sees("sg/plc/point/p", "5")
    client.command("download", slot=7, text="Seven")
    client.command("show", markup="Note {count}")
    client.command("clear", "titan")
    client.command("trigger", slot=5000)
    client.publish("sg/floor/cmd/info", {"id": 1})
    client.publish("sg/sign/set/alarm/drill", "true")
    site.sim.shows("JAM", "ZONE", "HOT", "DRILL", "Note 41")
    wait_for(lambda: len(client.results()) == 5 and len(client.results("titan")) == 2)
    wait_for(
        lambda: client.state()["evidence"] == "confirmed" and len(client.state()["showing"]) == 5
    )


def behaviour(site):
    def ask(path, body=None):
        connection = http.client.HTTPConnection("127.0.0.1", site.http, timeout=30)
        connection.request(
            "POST" if body else "GET", path, body, {"Authorization": "Bearer sesame"}
        )
        response = connection.getresponse()
        assert response.status == 200, path
        return response.read().decode()

    client = site.client
    wait_for(lambda: any(topic.startswith("homeassistant/") for topic in client.last))
    lines = [
        f"topic {topic}" for topic in client.last if topic.startswith(("sg/", "homeassistant/"))
    ]
    for device in ["sign", "plc"]:
        lines += shape(client.state(device), f"state of {device}")
        for result in client.results(device):
            lines += shape(result, f"result {result['command']} {result['status']}")
    lines += [f"variable {json.dumps(item)}" for item in client.state()["variables"].items()]
    for route in ROUTES:
        lines += shape(json.loads(ask(route)), f"route {route}")
    for route in ["/api/devices/sign/frames", "/api/buses/line/frames"]:
        lines += shape(wait_for(lambda: json.loads(ask(route))), f"route {route}")
    lines += shape(json.loads(ask("/api/preview", '{"model": "titan", "markup": "x"}')), "preview")
    lines += shape(json.loads(ask("/api/devices/floor/commands/info", "{}")), "posted")
    lines += [f"metric {name}" for name in re.findall(r"^(signgate_\S+) ", ask("/metrics"), re.M)]
    return lines


def drive_floor(site):
    """Leaves alarms in each state, notices, a count, a timer and a deadband to be stored."""
    client, sim = site.start(FLOOR)
    for topic, payload in [("total", 100), ("total", 130), ("stopped", 1), ("f/a", 7)]:
        client.publish(topic, payload)
    for oil in [250, 230]:
        client.publish("oil", oil)
    client.command("ack", "plant", alarm="faults/a/0")
    client.command("shelve", "plant", alarm="faults/a/1", ttl="8h")
    client.command("show", text="Visit", name="visit", ttl="8h")
    client.command("show", text="Later", name="later", **{"from": "2100-01-01"})
    sim.shows("HOT", "Seen Guard", "Air", "Visit")
    wait_for(lambda: '"escalated":true' in client.last["sg/plant/alarms"])
    wait_for(lambda: client.state()["evidence"] == "confirmed")
    lines = shape(json.loads(client.last["sg/plant/alarms"]), "plant/alarms")
    lines += shape(client.state("plant"), "state of plant")
    for message in client.messages:
        if message.topic == "sg/plant/event" and b'"faults/a/0"' in message.payload:
            lines += shape(json.loads(message.payload), "plant/event")
    return set(lines)


def surface(site):
    start(site)
    drive(site)
    return set(behaviour(site) + names())


def record(folder):
    lines = set()
    for run, files in [
        (surface, {"test.db": "state.db"}),
        (drive_floor, {"test.db": "floor.db", "test.history.db": "floor.history.db"}),
    ]:
        with tempfile.TemporaryDirectory() as scratch:
            site = Site(Path(scratch))
            try:
                lines |= run(site)
            finally:
                site.close()
            for name, kept in files.items():
                shutil.copy(site.folder / "state" / name, folder / kept)
    (folder / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(lines)))


if __name__ == "__main__":
    record(Path(sys.argv[1]))
