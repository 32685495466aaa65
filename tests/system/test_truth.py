"""No alarm is lost or invented by a wildcard, a burst, a reload or a gap."""

import json
import signal
import time

import pytest

from harness import PRESS, Network, free_port, signgate, wait_for

VERSIONS = ["version: 5", "version: 3.1.1"]


def sign_with(keys, model="titan"):
    entry = "".join(f"    {line}\n" for line in ["bus: line", f"model: {model}", *keys])
    return 'buses: {line: {port: "@/line"}}\ndevices:\n  sign:\n' + entry


def alarm_when(condition, *more):
    return sign_with(
        [
            "variables: {oil: {topic: oil}}",
            "messages:",
            '  run: {text: "Oil {oil}"}',
            f"  alarm: {{text: ALARM, priority: high, when: {condition}}}",
            *more,
        ]
    )


def taken_in(client):
    """Returns once the gateway has handled all that was published, and the sign has followed."""
    assert client.command("refresh")["status"] == "confirmed"


def shown_since(sim, mark):
    return {text for device, pages in sim.history[mark:] for text in pages if device == "sign"}


def test_one_machines_all_clear_does_not_end_anothers_alarm(site):
    client, sim = site.start(alarm_when("{topic: z/+/jam}"))
    client.publish("z/1/jam", "1")
    sim.shows("ALARM")
    mark = len(sim.history)
    client.publish("z/2/jam", "0")
    taken_in(client)
    site.gateway.stop()
    site.start_gateway().says("connected to")
    client.publish("z/2/jam", "0")
    taken_in(client)
    assert shown_since(sim, mark) <= {"ALARM"}
    client.publish("z/1/jam", "0")
    sim.shows("Oil --")


def test_a_burst_of_alarm_switches_all_apply(site):
    alarms = [f"  a{n}: {{text: A{n}, priority: high, when: manual}}" for n in range(80)]
    client, sim = site.start(sign_with(["messages:", "  run: {text: Run}", *alarms]))
    sim.shows("Run")
    for round, true in enumerate([74, None], 1):
        site.gateway.child.send_signal(signal.SIGSTOP)
        for n in range(80):
            client.publish(f"sg/sign/set/alarm/a{n}", str(n == true))
        site.gateway.child.send_signal(signal.SIGCONT)
        wait_for(lambda: len(client.results()) == 80 * round)
        assert {result["status"] for result in client.results()} == {"confirmed"}
        sim.shows("A74" if true else "Run")


def test_of_a_stream_of_texts_the_newest_is_next(site):
    client, sim = site.start(sign_with(["sync_clock: off"], "inview-p44"))
    client.sees("sg/sign/availability", "online")
    for n in range(40):
        client.publish("sg/sign/cmd/show", {"id": n, "text": f"Text {n}"})
        time.sleep(0.1)
    sim.shows("Text 39")
    wait_for(lambda: len(client.results()) == 40)
    assert sorted(result["id"] for result in client.results()) == list(range(40))
    # A download takes four times as long as a text stands.
    assert len(shown_since(sim, 0)) < 25


GAP_PLANT = (
    alarm_when(
        "{topic: jam}",
        "  drill: {text: DRILL, priority: medium, when: manual}",
        "bindings: [{topic: note, command: show, args: {text: $value}}]",
    ).replace("buses: {", 'buses: {panel: {port: "@/panel"}, ')
    + "  plc: {bus: panel, model: mitsubishi-alpha2, points: {p: {address: CW1, writable: true}}}\n"
)


class Gaps:
    def __init__(self, site, mqtt):
        self.site = site
        site.start_broker()
        self.network = site.keep(Network(site.port))
        site.write(GAP_PLANT, mqtt, f"mqtt://127.0.0.1:{self.network.port}")
        site.start_client()
        site.start_simulator()
        site.start_gateway()
        site.client.sees("sg/status", "online")

    def leave(self, kind):
        if kind == "cut":
            self.network.cut()
        else:
            self.site.gateway.stop(signal.SIGTERM if kind == "stop" else signal.SIGKILL)
        self.site.client.sees("sg/status", "offline")

    def come_back(self, kind):
        self.network.mend() if kind == "cut" else self.site.start_gateway()
        self.site.client.sees("sg/status", "online")


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("kind", ["cut", "stop", "kill"])
def test_state_from_a_gap_is_applied_and_one_shots_expire(site, kind, version):
    gaps = Gaps(site, version)
    client, sim = site.client, site.sim
    gaps.leave(kind)
    client.publish("jam", "1")
    gaps.come_back(kind)
    sim.shows("ALARM")

    gaps.leave(kind)
    for _ in range(100):  # past the broker's window
        client.publish("jam", "0")
    client.publish("sg/sign/cmd/beep", "")
    client.publish("note", "Old news")
    client.publish("sg/plc/set/p", "5")
    client.publish("sg/sign/cmd/raise", {"message": "drill"})
    gaps.come_back(kind)
    sim.shows("DRILL")
    results = wait_for(lambda: len(both := client.results() + client.results("plc")) == 4 and both)
    assert {r["command"]: r.get("error", {}).get("code") for r in results} == {
        "beep": "expired",
        "show": "expired",
        "set": "expired",
        "raise": None,
    }
    assert client.command("beep")["status"] == "confirmed"
    assert "Old news" not in shown_since(sim, 0)
    client.sees("sg/plc/point/p", "0")


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("persistent", [True, False])
def test_without_a_session_conditions_are_unverified_after_a_gap(site, persistent, version):
    gaps = Gaps(site, f"{version}, persistent_session: {persistent}")
    client = site.client
    client.publish("jam", "1")
    wait_for(lambda: client.state().get("unverified") == [])
    gaps.leave("cut")
    gaps.come_back("cut")
    client.publish("oil", "7")
    wait_for(lambda: client.state()["variables"]["oil"]["value"] == 7)
    assert client.state()["unverified"] == ([] if persistent else ["alarm"])
    assert client.state()["active"] == ["run", "alarm"]
    client.publish("jam", "1")
    wait_for(lambda: client.state()["unverified"] == [])


@pytest.mark.parametrize("version", VERSIONS)
def test_what_another_broker_kept_from_long_ago_is_not_applied(site, version):
    site.start_broker()
    first = site.start_client()
    network = site.keep(Network(site.port))
    spare_port = free_port()
    spare_broker = site.start_broker(port=spare_port)
    spare = site.start_client(spare_port)
    brokers = f"[mqtt://127.0.0.1:{network.port}, mqtt://127.0.0.1:{spare_port}]"
    site.write(alarm_when("{topic: jam}"), version, brokers)
    sim = site.start_simulator()
    site.start_gateway()
    first.sees("sg/status", "online")
    network.cut()
    spare.sees("sg/status", "online")
    first.publish("jam", "1")
    spare.publish("jam", "0")
    taken_in(spare)
    network.mend()
    spare.stop()
    spare_broker.stop()
    first.sees("sg/status", "online")
    taken_in(first)
    assert "ALARM" not in shown_since(sim, 0)
    wait_for(lambda: first.state()["unverified"] == ["alarm"])


@pytest.mark.parametrize("version", VERSIONS)
def test_an_acl_that_withholds_the_marker_costs_only_a_warning(site, version):
    (site.folder / "acl").write_text("topic readwrite #\ntopic deny sg/sync\n")
    site.write(alarm_when("{topic: jam}"), version)
    site.start_broker(f"allow_anonymous true\nacl_file {site.folder}/acl")
    client, sim = site.start_client(), site.start_simulator()
    site.start_gateway().says("connected to")
    site.gateway.stop()
    client.publish("jam", "1")
    client.publish("sg/sign/cmd/beep", "")
    site.start_gateway().says("connected to")
    site.gateway.says("let the gateway read and write that topic")
    sim.shows("ALARM")
    assert client.command("beep")["status"] == "confirmed"
    assert client.results()[0]["error"]["code"] == "expired"


@pytest.mark.parametrize("version", VERSIONS)
def test_a_reload_does_not_replay_an_old_all_clear_over_a_live_alarm(site, version):
    client, sim = site.start(alarm_when("{topic: jam}"), version)
    client.publish("jam", "0", retain=True)
    client.publish("jam", "1")
    sim.shows("ALARM")
    mark = len(sim.history)
    client.publish("fresh", "1", retain=True)
    changes = ["  new: {text: New, when: {topic: '+', equals: 1}}", "description: Changed"]
    site.reload(alarm_when("{topic: jam}", *changes), version)
    wait_for(lambda: "new" in client.state()["active"])
    taken_in(client)
    assert shown_since(sim, mark) <= {"ALARM"}


def test_a_reload_that_raises_a_limit_ends_its_alarm(site):
    client, sim = site.start(alarm_when("{topic: oil, above: 240}"))
    client.publish("oil", "250")
    sim.shows("ALARM")
    site.reload(alarm_when("{topic: oil, above: 300}"))
    sim.shows("Oil 250")


def test_a_steady_retained_value_stays_good_beside_a_binding(site):
    client, _ = site.start(
        sign_with(
            [
                "variables: {v: {topic: v, stale_after: 2s}, clock: {stale_after: 4s}}",
                "bindings: [{topic: v, equals: 9, command: beep}]",
            ]
        )
    )

    def qualities():
        client.publish("v", "7", retain=True)
        return {name: v["quality"] for name, v in client.state().get("variables", {}).items()}

    client.publish("sg/sign/set/clock", "1")
    wait_for(lambda: qualities().get("clock") == "stale")
    states = [json.loads(m.payload) for m in client.messages if m.topic == "sg/sign/state"]
    assert "stale" not in {state["variables"]["v"]["quality"] for state in states}


def test_an_alarm_is_raised_again_under_the_id_that_it_had(site):
    client, sim = site.start(PRESS)
    for count, (name, id) in enumerate([("raise", "A"), ("lower", "B"), ("raise", "A")], 1):
        client.publish(f"sg/sign/cmd/{name}", {"id": id, "message": "drill"})
        wait_for(lambda: len(client.results()) == count)
    sim.shows("DRILL")


def test_a_result_is_never_fed_back_in(site):
    client, sim = site.start(PRESS)
    client.publish("sg/sign/cmd/info", "", ResponseTopic="sg/sign/set/show/text")
    assert wait_for(client.results)[0].get("error", {}).get("code") == "bad_topic"
    sim.shows("Parts --")


def test_the_plant_is_a_target(site):
    client, sim = site.start(
        "variables: {goal: {}}\n" + sign_with(['messages: {m: {text: "{goal}"}}'])
    )
    client.publish("sg/plant/set/goal", "120")
    sim.shows("120")
    wait_for(lambda: client.state("plant")["variables"]["goal"]["value"] == 120)
    sent = signgate("send", "--config", site.file, "plant", "info")
    assert json.loads(sent.stdout)["data"]["devices"] == {"sign": "online"}
