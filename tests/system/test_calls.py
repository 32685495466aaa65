"""Calls, lights and emergencies in the real binary."""

import csv
import io
import json
import re
import signal

import pytest

from harness import signgate, wait_for
from test_alarms import events

ANDON = """
alarms:
  calls:
    topic: andon/{station}/buttons
    rows: [{bit: 0, text: Material}]
    latch: reset
outputs:
  light: {topic: "andon/{station}/light", when: {alarms: calls}, active: RED, inactive: GREEN}
buses: {line: {port: "@/line"}}
devices:
  sign: {bus: line, model: inview-p44, messages: {calls: {each: calls, empty: No calls}}}
"""

HALL = """
x-sign: &sign
  bus: line
  model: inview-p44
  messages:
    cake: {text: Cake, priority: high}
    evacuate: {text: EVACUATE, priority: emergency, when: {topic: fire}}
buses: {line: {port: "@/line", all_listed: true}}
devices:
  north: {<<: *sign, address: 1}
  south: {<<: *sign, address: 2}
  yard: {<<: *sign, address: 3}
"""


def test_a_light_is_retained_and_keeps_its_colour_through_a_restart(site):
    client, sim = site.start(ANDON)
    for word in [1, 0]:
        client.publish("andon/7/buttons", word, retain=True)
    sim.shows("7: Material")
    site.start_client().sees("andon/7/light", "RED")
    site.gateway.stop(signal.SIGTERM)
    client.sees("sg/status", "offline")
    site.start_gateway()
    client.sees("sg/status", "online")

    def colours():
        return [message.payload for message in client.messages if message.topic.endswith("/light")]

    wait_for(lambda: len(colours()) == 2)
    assert client.command("reset", "plant", all=True)["data"]["changed"] == 1
    sim.shows("No calls")
    client.sees("andon/7/light", "GREEN")
    assert colours() == [b"RED", b"RED", b"GREEN"]
    routine = signgate("history", "--config", site.file, "--roll-call", "calls")
    assert routine.stdout == "" and "Routine messages are not recorded" in routine.stderr


def test_the_roll_call_names_the_sign_that_missed_the_last_emergency(site):
    client, sim = site.start(HALL)

    def roll_call(*words):
        return signgate("history", "--config", site.file, "--roll-call", "evacuate", *words)

    def answers():
        events = map(json.loads, roll_call("--json").stdout.splitlines())
        return {event["device"]: (event["event"], event["detail"]) for event in events}

    def drill(signs):
        client.publish("fire", 1)
        wait_for(lambda: answers() == signs, lambda: f"other answers than {answers()}")
        client.publish("fire", 0)
        sim.shows("Cake", device="north")

    sim.shows("Cake", device="yard")
    assert roll_call().returncode == 1
    everyone = dict.fromkeys(["north", "south", "yard"], ("shown", "confirmed"))
    drill(everyone)
    assert roll_call().returncode == 0

    sim.shows("Cake", device="yard")
    sim.order("power yard off")
    client.sees("sg/yard/availability", "offline")
    drill({**everyone, "yard": ("missed", "not shown")})
    assert roll_call().returncode == 1
    rows = csv.DictReader(io.StringIO(roll_call("--csv").stdout))
    assert [row["event"] for row in rows] == ["shown", "shown", "missed"]
    assert "due" not in signgate("history", "--config", site.file).stdout


@pytest.mark.parametrize("ending, gap", [("stop", "out of reach from"), ("kill", "was away")])
def test_the_roll_call_says_when_the_gateway_left_an_emergency(site, ending, gap):
    client, _ = site.start(HALL)
    client.publish("fire", 1, retain=True)

    def roll_call():
        return signgate("history", "--config", site.file, "--roll-call", "evacuate").stdout

    wait_for(lambda: roll_call().count("confirmed") == 3)
    if ending == "stop":
        site.gateway.stop()
        assert roll_call().count(gap) == 3
    else:
        site.gateway.child.kill()
        site.gateway.child.wait()
    site.start_gateway()
    wait_for(lambda: [event["event"] for event in events(site)].count("shown") >= 6)
    assert roll_call().count(gap) == roll_call().count(" until ") == 3


def test_check_says_how_long_a_wire_takes_for_an_emergency(site):
    def seconds(plant, way):
        site.write(plant)
        said = signgate("check", "--config", site.file).stdout
        return float(re.search(rf"takes about (\S+) s for its 3 signs, {way}", said)[1])

    unlisted = HALL.replace(", all_listed: true", "")
    assert seconds(unlisted, "one after another") > 2.5 * seconds(HALL, "in one broadcast")
