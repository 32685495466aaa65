"""Alarm tables, from a spreadsheet to the signs and into the history."""

import csv
import io
import json
import signal
import sqlite3

from harness import Site, free_port, metric, signgate, wait_for
from test_sparkplug import EDGE, Tahu

TABLE = "Faults\r\n\r\nBit;Text;Priority;Zone\r\n0;Guard;High;press\r\n3;=1+1;medium;press care\r\n"
FAULTS = """
alarms:
  faults:
    file: faults.csv
    topic: plant/{machine}/faults
    ack: {topic: plant/ack}
"""
EACH = 'messages: {run: {text: Run}, faults: {each: faults, acknowledged: "({text})"}}'
ONE_SIGN = (
    FAULTS
    + 'buses: {line: {port: "@/line"}}\n'
    + f"devices: {{sign: {{bus: line, model: titan, {EACH}}}}}\n"
)
MODELS = ["inview-p44", "alpha-4000", "alpha-classic", "titan", "ald118"]


def start(site, plant=ONE_SIGN):
    (site.folder / "faults.csv").write_text(TABLE, encoding="utf-16", newline="")
    return site.start(plant)


def lists(client, expected, prefix="sg"):
    """`expected` gives each id the flag that it has, or None."""

    def listed():
        alarms = json.loads(client.last.get(f"{prefix}/plant/alarms", "{}")).get("alarms", [])
        return {
            a["id"]: next((f for f in ["shelved", "acknowledged"] if a[f]), None) for a in alarms
        }

    wait_for(lambda: listed() == expected, lambda: f"{expected} on {prefix}, not {listed()}")


def history(site, *flags):
    done = signgate("history", "--config", site.file, *flags)
    assert done.returncode == 0, done.stderr
    return done.stdout


def events(site, *flags):
    return [json.loads(line) for line in history(site, "--json", *flags).splitlines()]


def test_one_table_drives_every_family(site):
    buses = "".join(f'  {m}: {{port: "@/{m}", baud: 9600}}\n' for m in MODELS)
    devices = "".join(f"  {m}: {{bus: {m}, model: {m}, {EACH}}}\n" for m in MODELS)
    client, sim = start(site, f"{FAULTS}buses:\n{buses}devices:\n{devices}")

    def all_show(text):
        for model in MODELS:
            sim.shows(text, device=model)

    all_show("Run")
    client.publish("plant/p2/faults", 8)
    all_show("p2: =1+1")
    client.publish("plant/p1/faults", 1)
    all_show("p1: Guard")
    client.publish("plant/ack", "true")
    all_show("(Guard)")
    client.publish("plant/p1/faults", 0)
    all_show("(=1+1)")
    assert client.command("shelve", "plant", zone="care", ttl="1h")["status"] == "confirmed"
    all_show("Run")
    texts = {"Run", "p2: =1+1", "p1: Guard", "(Guard)", "(=1+1)", "NO BACKGROUND MESSAGE"}
    first = {model: sim.history.index((model, ["Run"])) for model in MODELS}
    assert {t for n, (m, pages) in enumerate(sim.history) if n >= first[m] for t in pages} <= texts
    assert sim.objections == []
    wait_for(
        lambda: {
            e["device"] for e in events(site, "--search", "faults/p1/0") if e["event"] == "removed"
        }
        == set(MODELS)
    )


def test_a_reload_reads_the_file_again_and_a_bad_one_changes_nothing(site):
    client, sim = start(site)
    client.publish("plant/p1/faults", 1)
    client.command("ack", "plant", alarm="faults/p1/0")
    lists(client, {"faults/p1/0": "acknowledged"})
    before = json.loads(client.last["sg/plant/alarms"])["alarms"][0]
    (site.folder / "faults.csv").write_text("bit,text\n0,Gate\n-9,Oil\n")
    site.gateway.child.send_signal(signal.SIGHUP)
    site.gateway.says("faults.csv:3:1: bit")
    sim.shows("(Guard)")
    (site.folder / "faults.csv").write_text("bit,text,zone\n0,Gate,press\n")
    site.reload(ONE_SIGN)
    sim.shows("(Gate)")
    client.command("shelve", "plant", alarm="faults/p2/0", ttl="1h")
    site.gateway.stop(signal.SIGKILL)
    client.sees("sg/status", "offline")
    del client.last["sg/plant/alarms"]
    site.start_gateway()
    client.sees("sg/status", "online")
    client.publish("plant/p1/faults", 1)
    client.publish("plant/p2/faults", 1)
    lists(client, {"faults/p1/0": "acknowledged", "faults/p2/0": "shelved"})
    assert json.loads(client.last["sg/plant/alarms"])["alarms"][0] == {**before, "text": "Gate"}


def test_two_gateways_with_one_table_agree(site):
    client, _ = start(site)
    other = Site(site.folder / "other")
    other.folder.mkdir()
    other.file.write_text(
        site.file.read_text()
        .replace("id: test", "id: other")
        .replace("prefix: sg", "prefix: other")
        .replace("faults.csv", "../faults.csv")
        .replace("/line", "/absent")
    )

    def start_other():
        site.gateways.append(site.keep(other.start_gateway()))
        client.sees("other/status", "online")

    def both_list(expected):
        lists(client, expected)
        lists(client, expected, "other")

    start_other()
    client.publish("plant/a/faults", 1, retain=True)
    client.publish("plant/ack", 1)
    client.publish("plant/b/faults", 9, retain=True)
    state = {"faults/a/0": "acknowledged", "faults/b/0": None, "faults/b/3": None}
    both_list(state)
    client.command("ack", "plant", alarm="faults/b/0")
    client.publish("other/plant/cmd/shelve", {"alarm": "faults/b/3", "ttl": "1h"})
    both_list(state := {**state, "faults/b/0": "acknowledged", "faults/b/3": "shelved"})

    other.gateway.stop()
    client.sees("other/status", "offline")
    client.command("unshelve", "plant", all=True)
    client.publish("plant/a/faults", 0, retain=True)
    client.publish("plant/a/faults", 1, retain=True)
    client.command("shelve", "plant", alarm="faults/a/0", ttl="1h")
    start_other()
    both_list(state := {**state, "faults/a/0": "shelved", "faults/b/3": None})

    # A new computer in its place, with no state and no session.
    other.gateway.stop()
    client.sees("other/status", "offline")
    del client.last["other/plant/alarms"]
    other.file.write_text(other.file.read_text().replace("id: other", "id: spare"))
    start_other()
    both_list(state)


def test_sparkplug_feeds_a_table_and_acknowledges_it(site):
    rows = "rows: [{metric: Press/Count, code: 7, text: Guard}, {metric: Jam, text: Jam}]"
    plant = ONE_SIGN.replace(
        FAULTS, f"alarms: {{faults: {{sparkplug: Plant/Line1/PLC, {rows}}}}}\n"
    )
    site.write(EDGE + plant)
    site.start_broker()
    client, sim = site.start_client(), site.start_simulator()
    host = site.keep(Tahu("host", site.port))
    site.start_gateway()
    client.sees("sg/status", "online")
    node = site.keep(Tahu("node", site.port))
    sim.shows("Code -42")
    node.tell(json.dumps({"name": "Press/Count", "type": "Int32", "value": 7}))
    node.tell(json.dumps({"name": "Jam", "type": "Boolean", "value": True}))
    lists(client, {"faults/7": None, "faults/Jam": None})
    host.sees("Alarms/Unacknowledged", 2, "plant")
    host.write("Alarms/Acknowledge", "String", "faults/7", "plant")
    host.write("Alarms/Shelve", "String", '{"alarm": "faults/Jam", "ttl": "1h"}', "plant")
    lists(client, {"faults/7": "acknowledged", "faults/Jam": "shelved"})
    host.write("Alarms/Unshelve", "String", "faults/Jam", "plant")
    host.write("Alarms/Acknowledge All", "Boolean", False, "plant")
    host.sees("Alarms/Unacknowledged", 1, "plant")
    host.write("Alarms/Acknowledge All", "Boolean", True, "plant")
    host.sees("Alarms/Unacknowledged", 0, "plant")
    assert json.loads(host.values("plant")["Alarms/List"])["count"] == 2
    host.check_session_rules()


def test_the_history_is_what_was_published_and_outlasts_the_gateway(site):
    http = free_port()
    client, sim = start(site, f"http: {{listen: {http}}}" + ONE_SIGN)
    client.publish("plant/@p/faults", 8)
    sim.shows("@p: =1+1")
    # The gateway learns of it by reading back, later than the floor sees it.
    wait_for(lambda: "shown" in history(site))
    client.command("ack", "plant", all=True)
    assert (
        sum(metric(http, "alarms_active")) == 1 and sum(metric(http, "alarms_unacknowledged")) == 0
    )
    client.publish("plant/@p/faults", 0)
    sim.shows("Run")
    wait_for(lambda: "removed" in history(site))
    assert metric(http, "alarm_events_total") == [1, 1, 1]
    site.gateway.stop()
    stored = events(site)
    assert [e["event"] for e in stored if e["event"] != "command"] == [
        "started",
        "raised",
        "shown",
        "acknowledged",
        "cleared",
        "removed",
        "stopped",
    ]
    wait_for(
        lambda: stored
        == [json.loads(m.payload) for m in client.messages if m.topic == "sg/plant/event"]
    )
    rows = list(csv.DictReader(io.StringIO(history(site, "--csv", "--since", "1h"))))
    assert [row["text"] for row in rows[1:3]] == ["'=1+1", "'@p: =1+1"]
    assert events(site, "--until", "2020-01-01") == []
    refused = signgate("history", "--config", site.file, "--since", "lunch")
    assert refused.returncode == 2 and "'lunch' is no time" in refused.stderr
    refused = signgate("history", "--config", site.file, "--since", "1h", "--until", "2h")
    assert refused.returncode == 2 and "ends before it begins" in refused.stderr


def test_the_signs_go_on_whatever_is_wrong_with_the_history(site):
    file = site.folder / "state/test.history.db"
    file.parent.mkdir()
    file.write_bytes(b"not a database" * 100)
    client, sim = start(site)
    site.gateway.says("history: is being written again")
    assert file.with_suffix(".db.damaged").exists()
    with sqlite3.connect(file) as lock:
        lock.execute("BEGIN IMMEDIATE")
        client.publish("plant/p1/faults", 1)
        sim.shows("p1: Guard")
        site.gateway.says("locked")
    lock.close()
    wait_for(lambda: "raised" in history(site))


def test_a_plant_can_do_without_history(site):
    (site.folder / "faults.csv").write_text(TABLE)
    site.write(ONE_SIGN)
    site.file.write_text(site.file.read_text().replace("id: test", "id: test, history: off"))
    site.start_broker()
    client = site.start_client()
    site.start_gateway()
    client.sees("sg/status", "online")
    client.publish("plant/p1/faults", 1)
    lists(client, {"faults/p1/0": None})
    assert "sg/plant/event" not in client.last
    assert "switches it off" in signgate("history", "--config", site.file).stderr
