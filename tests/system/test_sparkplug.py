"""Sparkplug B both ways, against Eclipse Tahu's npm packages."""

import json
import signal
import zlib

import pytest

from harness import PRESS, ROOT, Process, field, wait_for
from test_limits import cap_memory

EDGE = "sparkplug: {group: Signs, node: Gate}\n"
PLC = """
  plc:
    bus: panel
    model: mitsubishi-alpha2
    points: {speed: {address: CW1, writable: true, poll: 100ms}, oven: {address: CW3}}
"""
BOTH = PRESS.replace("buses:", 'buses:\n  panel: {port: "@/panel"}') + PLC
READER = PRESS.replace(
    "{topic: plant/count}", "{sparkplug: Plant/Line1/PLC, metric: Press/Count}"
).replace("{topic: plant/jam}", "{sparkplug: Plant/Line1/PLC, metric: Jam}")


class Tahu(Process):
    def __init__(self, role, port, *compression):
        super().__init__(["node", ROOT / "tests/system/tahu.js", role, port, *compression])
        self.says("ready" if role == "host" else "born")

    def heard(self, kind="", device=""):
        events = [json.loads(line) for line in self.lines[:] if line.startswith("{")]
        return [e for e in events if kind in e["topic"] and e["topic"].endswith(device)]

    def hears(self, kind, device="", times=1):
        wait_for(
            lambda: len(self.heard(kind, device)) >= times, lambda: f"{kind} in:\n{self.output}"
        )
        return self.heard(kind, device)[times - 1]

    def values(self, device="sign"):
        return {
            m["name"]: m.get("value")
            for e in self.heard("/D", "/" + device)
            for m in e.get("metrics", [])
        }

    def sees(self, name, value, device="sign"):
        wait_for(
            lambda: self.values(device).get(name, ...) == value,
            lambda: f"{name} in {self.values(device)}",
        )

    def send(self, topic, *metrics, **more):
        self.tell(
            json.dumps({"topic": "spBv1.0/" + topic, "timestamp": 1, "metrics": metrics, **more})
        )

    def write(self, name, kind, value, device="sign"):
        self.send(f"Signs/DCMD/Gate/{device}", {"name": name, "type": kind, "value": value})

    def check_session_rules(self):
        expected = None
        born = set()
        for event in self.heard("Signs/"):
            _, _, kind, _, device = (event["topic"] + "/").split("/")[:5]
            if kind == "NDEATH":
                assert event["qos"] == 1 and "seq" not in event
                expected = None
                continue
            if kind == "NBIRTH":
                expected, born = 0, set()
            assert (event["qos"], event["seq"]) == (0, expected) and event["timestamp"] > 0
            assert kind == "NBIRTH" or (device in born) == (kind != "DBIRTH")
            born = born - {device} if kind == "DDEATH" else born | {device}
            assert all(m["timestamp"] > 0 and m["type"] for m in event.get("metrics", []))
            expected = (expected + 1) % 256


def bd_seq(event):
    return next(m["value"] for m in event["metrics"] if m["name"] == "bdSeq")


def start(site, body, with_host=True):
    site.write(body)
    site.start_broker()
    host = site.keep(Tahu("host", site.port)) if with_host else None
    client, sim = site.start_client(), site.start_simulator()
    site.start_gateway()
    client.sees("sg/status", "online")
    return host, client, sim


def test_tahu_decodes_the_births_and_its_writes_reach_the_devices(site):
    host, client, sim = start(site, EDGE + BOTH)
    assert {m["name"]: m["type"] for m in host.hears("DBIRTH", "sign")["metrics"]} == {
        "Variables/count": "Double",
        "Alarms/drill": "Boolean",
        "Show/Text": "String",
        "Display/Text": "String",
        "Display/Evidence": "String",
        "Health/Availability": "String",
        "Health/Last Error": "String",
        "Health/Last Result": "String",
    }
    assert host.values()["Variables/count"] is None
    host.write("Variables/count", "Int16", -7)
    sim.shows("Parts -7")
    host.sees("Display/Text", "Parts -7")
    host.sees("Variables/count", -7)
    host.write("Show/Text", "String", "<red>Café")
    sim.shows("<red>Café")
    host.write("Show/Text", "String", "")
    host.write("Alarms/drill", "Boolean", True)
    sim.shows("DRILL")
    host.sees("Alarms/drill", True)

    host.write("Points/speed", "Double", 120, "plc")
    host.sees("Points/speed", 120, "plc")
    host.write("Points/oven", "Double", 1, "plc")
    host.sees("Health/Last Result", "set rejected: point 'oven' is not writable", "plc")
    host.write("Display/Text", "String", "x")
    host.sees("Health/Last Result", "set rejected: metric 'Display/Text': it is read-only")

    sim.order("power sign off")
    host.hears("DDEATH", "sign")
    sim.order("power sign on")
    host.hears("DBIRTH", "sign", 2)
    host.check_session_rules()
    assert sim.objections == []


def test_births_and_deaths_pair_up_across_rebirth_reload_kill_and_stop(site):
    host, client, _ = start(site, EDGE + BOTH)
    host.hears("DBIRTH", "sign")
    host.hears("DBIRTH", "plc")
    host.send("Signs/NCMD/Gate", {"name": "Node Control/Rebirth", "type": "Boolean", "value": True})
    assert bd_seq(host.hears("NBIRTH", times=2)) == bd_seq(host.hears("NBIRTH")) == 0
    host.hears("DBIRTH", "plc", 2)

    site.write(EDGE + PRESS.replace("variables:", "variables:\n      rate: {}"))
    site.gateway.child.send_signal(signal.SIGHUP)
    host.hears("DDEATH", "plc")
    host.hears("NBIRTH", times=3)
    host.sees("Variables/rate", None)

    client.command("hide")
    site.gateway.stop(signal.SIGKILL)
    assert bd_seq(host.hears("NDEATH")) == 0
    client.sees("sg/status", "offline")
    site.start_gateway()
    assert bd_seq(host.hears("NBIRTH", times=4)) == 1

    site.write(PRESS)
    site.gateway.child.send_signal(signal.SIGHUP)
    assert bd_seq(host.hears("NDEATH", times=2)) == 1
    site.write(EDGE + PRESS)
    site.gateway.child.send_signal(signal.SIGHUP)
    assert bd_seq(host.hears("NBIRTH", times=5)) == 2
    site.gateway.stop()
    assert bd_seq(host.hears("NDEATH", times=3)) == 2
    host.check_session_rules()


def test_a_new_broker_connection_has_the_next_bdseq(site):
    host, _, _ = start(site, EDGE + PRESS)
    host.hears("DBIRTH")
    site.gateway.child.send_signal(signal.SIGSTOP)
    site.broker.stop()
    site.start_broker()
    host.says("ready", 2)
    site.gateway.child.send_signal(signal.SIGCONT)
    assert bd_seq(host.hears("NBIRTH", times=2)) == 1
    host.hears("DBIRTH", times=2)
    host.check_session_rules()


def test_a_metric_of_a_tahu_node_shows_dies_and_returns(site):
    site.write(READER)
    site.start_broker()
    sim = site.start_simulator()
    node = site.keep(Tahu("node", site.port))
    site.start_gateway()
    sim.shows("Parts -42")
    node.tell(json.dumps({"name": "Press/Count", "type": "Int32", "value": 43}))
    sim.shows("Parts 43")
    for jammed, text in [(True, "JAM"), (False, "Parts 43")]:
        node.tell(json.dumps({"name": "Jam", "type": "Boolean", "value": jammed}))
        sim.shows(text)
    node.stop(signal.SIGKILL)
    sim.shows("Parts --")
    node = site.keep(Tahu("node", site.port))
    sim.shows("Parts -42")

    site.gateway.stop()
    node.stop(signal.SIGKILL)
    site.start_gateway()
    sim.shows("Parts --")


def test_aliases_null_quality_history_gaps_and_old_deaths(site):
    host, client, sim = start(site, READER)
    sequence = iter(range(254, 999))

    def send(kind, *metrics):
        host.send(
            f"Plant/{kind}/Line1" + "/PLC" * kind.startswith("D"),
            *metrics,
            seq=next(sequence) % 256,
        )

    def data(value, shows, kind="Int16", **more):
        send("DDATA", {"alias": 7, "type": kind, "value": value, **more})
        sim.shows("Parts " + shows)

    def bd(number):
        return {"name": "bdSeq", "type": "Int64", "value": number}

    def rebirth_requests():
        return sum(m.topic == "spBv1.0/Plant/NCMD/Line1" for m in client.messages)

    send("NBIRTH", bd(5))
    send("DBIRTH", {"name": "Press/Count", "alias": 7, "type": "Int16", "value": 1})
    sim.shows("Parts 1")
    wait_for(lambda: "has no metric 'Jam'" in str(client.state().get("last_error")))
    data(-2, "-2")
    data(None, "--")
    data(0.1, "0.1", "Float")
    data(3, "--", properties={"Quality": {"type": "Int32", "value": 500}})
    data(
        4000000000, "4000000000", "UInt32", properties={"Quality": {"type": "Int32", "value": 192}}
    )
    send("DDATA", {"alias": 7, "type": "Int16", "value": 99, "isHistorical": True})
    host.send("Plant/NDEATH/Line1", bd(4))
    send("DDATA", {"name": "Jam", "type": "Boolean", "value": True})
    sim.shows("JAM")
    send("DDATA", {"name": "Jam", "type": "Boolean", "value": False})
    sim.shows("Parts 4000000000")

    send("NBIRTH", bd(5))
    udt = {
        "isDefinition": False,
        "templateRef": "Press",
        "metrics": [{"name": "Count", "type": "Int8", "value": -8}],
    }
    send("DBIRTH", {"name": "Press", "type": "Template", "value": udt})
    sim.shows("Parts -8")
    bad = {"Quality": {"type": "Int32", "value": 0}}
    send("DDATA", {"name": "Press", "type": "Template", "value": {}, "properties": bad})
    sim.shows("Parts --")
    send("DDATA", {"name": "Press", "type": "Template", "value": udt})
    sim.shows("Parts -8")
    asked = rebirth_requests()
    next(sequence)
    send("NDATA")
    sim.shows("Parts --")
    wait_for(lambda: rebirth_requests() > asked)


def test_a_rebirth_does_not_blink_and_a_silent_node_with_the_wrong_bdseq_dies(site):
    host, client, sim = start(site, READER)
    bd = {"name": "bdSeq", "type": "Int64", "value": 1}
    count = {"name": "Press/Count", "type": "Int32", "value": 5}
    host.send("Plant/NBIRTH/Line1", bd, seq=0)
    host.send("Plant/DBIRTH/Line1/plc", count, seq=1)
    site.gateway.says("has no device 'PLC'; did you mean 'plc'")
    host.send("Plant/DBIRTH/Line1/PLC", count, seq=2)
    sim.shows("Parts 5")
    host.send("Plant/NBIRTH/Line1", bd, seq=0)
    host.hears("NBIRTH", times=2)
    client.publish("spBv1.0/Plant/DBIRTH/Line1/Other", field(9, bytes(17 << 20)))
    assert client.command("refresh")["status"] == "confirmed" and sim.pages["sign"] == ["Parts 5"]
    host.send("Plant/DBIRTH/Line1/PLC", {**count, "value": 6}, seq=2)
    sim.shows("Parts 6")
    host.send("Plant/NDEATH/Line1", {**bd, "value": 0})
    sim.shows("Parts --")


@pytest.mark.parametrize("algorithm", ["GZIP", "DEFLATE"])
def test_a_tahu_node_that_compresses_feeds_a_sign(site, algorithm):
    _, client, sim = start(site, READER, with_host=False)
    node = site.keep(Tahu("node", site.port, algorithm))
    sim.shows("Parts -42")
    node.tell(json.dumps({"name": "Jam", "type": "Boolean", "value": True}))
    sim.shows("JAM")
    assert "SPBV1.0_COMPRESSED" in client.last["spBv1.0/Plant/DDATA/Line1/PLC"]


@pytest.mark.plain_build
def test_a_bomb_or_an_oversize_message_is_refused_under_a_memory_cap(site):
    site.write(READER + "  other: {bus: line, model: inview-p44, address: 2}\n")
    site.start_broker()
    client = site.start_client(topics="sg/#")
    site.start_simulator()
    site.start_gateway(preexec_fn=cap_memory)
    client.sees("sg/status", "online")
    packer = zlib.compressobj(1)
    gigabyte = b"".join(packer.compress(bytes(1 << 20)) for _ in range(1024)) + packer.flush()
    for payload, cause in [
        (field(4, b"SPBV1.0_COMPRESSED") + field(5, gigabyte), "unpacks to more than 16384 KiB"),
        (bytes(40 << 20), "larger than 16384 KiB"),
    ]:
        client.publish("spBv1.0/Plant/DBIRTH/Line1/PLC", payload)
        wait_for(lambda: cause in str(client.state().get("last_error")))
        assert client.command("show", "other", text=cause[:6])["status"] == "confirmed"
    assert client.state("other")["counters"]["timeouts"] == 0
    assert site.gateway.output.count("mqtt: connected to") == 1


def test_malformed_and_oversized_payloads_are_counted_and_change_nothing(site):
    host, client, sim = start(site, EDGE + READER)
    host.hears("DBIRTH")
    host.write("Variables/count", "Int32", 5)
    sim.shows("Parts 5")
    for topic in ["Signs/DCMD/Gate/sign", "Plant/DDATA/Line1/PLC"]:
        client.publish("spBv1.0/" + topic, b"\x12\x7f\x0a")
    site.gateway.says("(2 so far)")
    client.publish("spBv1.0/Signs/DCMD/Gate/sign", b"\x08\x01" * 200000)
    wait_for(lambda: "larger than 256 KiB" in str(client.state().get("last_error")))
    assert client.command("refresh")["status"] == "confirmed"
    sim.shows("Parts 5")
