"""Brokers that are absent, forgetful, silent, strict or overwhelming."""

import json
import signal
from pathlib import Path

from harness import PRESS, flood, free_port, wait_for

WITH_NOTICE = PRESS + "      cut: {text: NO DATA, priority: high, when: broker_lost}\n"


def test_a_broker_that_is_absent_at_first_and_then_restarts_empty(site):
    site.write(WITH_NOTICE, "lost_after: 200ms")
    sim = site.start_simulator()
    site.start_gateway()
    sim.shows("NO DATA")
    for count in ["1", "2"]:
        site.start_broker()
        client = site.start_client()
        client.sees("sg/status", "online")
        client.sees("sg/sign/availability", "online")
        client.publish("plant/count", count)
        wait_for(lambda: client.state().get("text") == f"Parts {count}")
        client.stop()
        site.broker.stop(signal.SIGKILL)
        sim.shows("NO DATA")
    assert sim.inspect()["longest_silence_ms"] < 3000


def test_a_silent_broker_is_left_for_the_next_in_the_list(site):
    spare_port = free_port()
    site.write(
        PRESS, "keep_alive: 1s", f"[mqtt://127.0.0.1:{site.port}, mqtt://127.0.0.1:{spare_port}]"
    )
    site.start_broker(port=spare_port)
    spare = site.start_client(spare_port)
    first = site.start_broker()
    sim = site.start_simulator()
    site.start_gateway().says(f"connected to mqtt://127.0.0.1:{site.port}")
    first.child.send_signal(signal.SIGSTOP)
    spare.sees("sg/status", "online")
    spare.publish("plant/count", "9")
    sim.shows("Parts 9")
    assert sim.inspect()["longest_silence_ms"] < 3000


def test_a_denied_subscription_is_named_and_the_rest_works(site):
    acls = [
        {"acltype": kind, "topic": "#", "allow": True}
        for kind in ["subscribePattern", "publishClientSend", "publishClientReceive"]
    ]
    acls.insert(
        0, {"acltype": "subscribeLiteral", "topic": "plant/jam", "allow": False, "priority": 9}
    )
    (site.folder / "security.json").write_text(
        json.dumps(
            {
                "roles": [{"rolename": "most", "acls": acls}],
                "groups": [{"groupname": "guests", "roles": [{"rolename": "most"}]}],
                "anonymousGroup": "guests",
            }
        )
    )
    plugin = next(Path("/usr/lib").glob("*/mosquitto_dynamic_security.so"))
    site.start_broker(
        f"allow_anonymous true\nplugin {plugin}\nplugin_opt_config_file {site.folder}/security.json"
    )
    client = site.start_client()
    for version in ["3.1.1", "5"]:
        site.write(PRESS, f"version: {version}")
        sim = site.start_simulator()
        site.start_gateway().says("denied the subscription to plant/jam")
        client.sees("sg/status", "online")
        client.publish("plant/count", version[0])
        sim.shows(f"Parts {version[0]}")
        site.gateway.stop()
        sim.stop()
        client.sees("sg/status", "offline")


def test_in_a_flood_the_newest_value_wins_and_every_command_gets_a_result(site):
    site.write(PRESS)
    site.start_broker("allow_anonymous true\nmax_queued_messages 0")
    client = site.start_client(topics="sg/+/result")
    sim = site.start_simulator()
    site.start_gateway().says("connected to")
    sim.shows("Parts --")
    flood(site.port, (("plant/count", "bad" if n % 10 == 0 else str(n)) for n in range(30_000)))
    flood(site.port, (("sg/sign/cmd/read_queue", f'{{"id": {n}}}') for n in range(1000)))
    sim.shows("Parts 29999")
    wait_for(lambda: len(client.messages) >= 1000)
    assert sorted(r["id"] for r in client.results()) == list(range(1000))
    assert {r.get("error", {}).get("code") for r in client.results()} == {None, "queue_full"}
    assert sim.inspect()["longest_silence_ms"] < 3000
    assert len(site.gateway.lines) < 50
