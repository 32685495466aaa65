"""From the broker through the daemon and a port to a sign, and the results back."""

import signal

import pytest

from harness import PRESS, free_port, signgate, wait_for


@pytest.mark.parametrize("version", ["3.1.1", "5"])
@pytest.mark.parametrize("link", ["pty", "tcp"])
def test_values_and_alarms_reach_the_sign(site, link, version):
    plant = PRESS if link == "pty" else PRESS.replace("@/line", f"tcp://127.0.0.1:{free_port()}")
    client, sim = site.start(plant, f"version: {version}")
    site.gateway.says(f"(MQTT {version})")
    sim.shows("Parts --")
    client.publish("plant/count", "12")
    sim.shows("Parts 12")
    client.publish("plant/jam", "ON")
    sim.shows("JAM")
    client.publish("plant/jam", "OFF")
    sim.shows("Parts 12")
    client.sees("sg/sign/availability", "online")
    wait_for(lambda: client.state().get("text") == "Parts 12")
    assert client.command("raise", message="drill")["status"] == "confirmed"
    sim.shows("DRILL")
    assert len(client.results()) == 1
    assert sim.objections == []


@pytest.mark.parametrize("how, code", [(signal.SIGTERM, 0), (signal.SIGKILL, -9)])
def test_the_end_of_the_gateway_is_announced(site, how, code):
    client, sim = site.start(PRESS)
    sim.shows("Parts --")
    assert site.gateway.stop(how) == code
    client.sees("sg/status", "offline")
    sim.shows("No Network Activity")


def test_mqtt_5_results_go_to_the_response_topic_too(site):
    client, _ = site.start(PRESS)
    client.publish("sg/sign/cmd/read_queue", "", ResponseTopic="me/1", CorrelationData=b"\0\1")
    reply = wait_for(lambda: [m for m in client.messages if m.topic == "me/1"])[0]
    assert reply.properties.CorrelationData == b"\0\1"
    assert b'"confirmed"' in reply.payload
    assert len(client.results()) == 1


def test_retained_messages_set_values_but_run_no_command(site):
    site.write(PRESS)
    site.start_broker()
    client = site.start_client()
    client.publish("plant/count", "7", retain=True)
    client.publish("sg/sign/cmd/show", "stale", retain=True)
    sim = site.start_simulator()
    site.start_gateway()
    sim.shows("Parts 7")
    client.publish("sg/sign/cmd/show", "live, but retained", retain=True)
    wait_for(lambda: len(client.results()) == 2)
    assert [r["error"]["code"] for r in client.results()] == ["retained", "retained"]


def test_bad_input_is_reported_and_changes_nothing(site):
    client, sim = site.start(PRESS)
    client.publish("plant/count", "5")
    for payload in [b"\xff\xfe\x00", "x" * 300_000, "[" * 100_000]:
        client.publish("plant/count", payload)
        client.publish("sg/sign/cmd/trigger", payload)
    client.publish("sg/sign/set/cuont", "6")
    site.gateway.says("did you mean 'count'")
    site.gateway.says("plant/count: the payload is larger than 256 KiB")
    wait_for(lambda: len(client.results()) == 3)
    assert {r["status"] for r in client.results()} == {"rejected"}
    sim.shows("Parts 5")


def test_check_prints_the_plan_or_the_errors(site):
    site.write(PRESS)
    checked = signgate("check", "--config", site.file)
    assert checked.returncode == 0
    for words in ["9600 7E2", "count <- plant/count", "count: register 0", "jam: slot 440"]:
        assert words in checked.stdout
    assert not (site.folder / "state").exists()

    site.write(PRESS.replace("model", "modle"))
    for command in ["check", "run", "sim"]:
        refused = signgate(command, "--config", site.file)
        assert refused.returncode == 2
        assert f"{site.file}:9:5: unknown key 'modle'" in refused.stderr
    assert signgate("check", "--config", site.folder / "none.yaml").returncode == 2
    assert signgate("frobnicate").returncode == 2
