"""Brokers that have limits, refuse things, or are not Mosquitto."""

import contextlib
import socket
import ssl
import threading
import time

import pytest

from harness import PRESS, Aedes, Network, free_port, wait_for
from test_security import make_certificates

EDGE = "sparkplug: {group: Signs, node: Gate}\n"
DISCOVERY = "home_assistant: {discovery: true}\n"
SOURCE = "variables: {rate: {sparkplug: Plant/Line1, metric: Rate}}\n"


def start_aedes(site, body, denied="", broker=None):
    site.write(body, broker=broker)
    site.broker = site.keep(Aedes(site.port, denied))
    client, sim = site.start_client(version=3), site.start_simulator()
    site.start_gateway()
    return client, sim


def test_the_main_job_and_a_gap_on_a_second_broker(site):
    network = site.keep(Network(site.port))
    client, sim = start_aedes(site, EDGE + PRESS, broker=f"mqtt://127.0.0.1:{network.port}")
    client.sees("sg/status", "online")
    client.publish("plant/count", "5", retain=True)
    sim.shows("Parts 5")
    assert client.command("raise", message="drill")["status"] == "confirmed"
    client.command("lower", message="drill")
    client.publish("plant/jam", "1")
    sim.shows("JAM")
    wait_for(lambda: "spBv1.0/Signs/DBIRTH/Gate/sign" in client.last)

    network.cut()
    client.sees("sg/status", "offline")
    client.publish("plant/jam", "0")
    client.publish("sg/sign/cmd/info", {"id": "late"})
    network.mend()
    sim.shows("Parts 5")
    late = wait_for(lambda: [r for r in client.results() if r.get("id") == "late"])
    assert late[0]["error"]["code"] == "expired"


@pytest.mark.parametrize(
    "more, denied, named",
    [
        (DISCOVERY, "^homeassistant/", "homeassistant/"),
        (SOURCE, "/NCMD/", "spBv1.0/Plant/NCMD/Line1"),
        ("", "/state$", "sg/sign/state"),
    ],
    ids=["discovery", "rebirth", "state"],
)
def test_a_topic_on_which_the_broker_hangs_up_is_given_up(site, more, denied, named):
    client, sim = start_aedes(site, more + PRESS, denied)
    site.gateway.says("hangs up on a publish to " + named)

    def has_settled():
        before = site.broker.output
        time.sleep(2.5)  # longer than it waits to connect, or to ask for a rebirth
        return site.broker.output == before

    wait_for(has_settled)
    client.sees("sg/status", "online")
    client.publish("plant/count", "5", qos=0)
    sim.shows("Parts 5")
    assert client.command("raise", message="drill")["status"] == "confirmed"
    assert site.broker.output.count("connected signgate") < 12


@pytest.mark.parametrize(
    "setting, keys, logged",
    [
        ("retain_available false", "", "retains nothing"),
        ("max_qos 0", "", "only QoS 0"),
        ("max_qos 0\nretain_available false", "", "only QoS 0"),
        ("max_packet_size 1024", "", "too many for the broker"),
        ("max_keepalive 10", "keep_alive: 60s", "shortens keep_alive to 10s"),
    ],
)
def test_it_works_within_what_connack_says(site, setting, keys, logged):
    network = site.keep(Network(site.port))
    variables = "variables:" + "".join(f"\n      v{n}: {{}}" for n in range(40))
    site.write(
        EDGE + PRESS.replace("variables:", variables), keys, f"mqtt://127.0.0.1:{network.port}"
    )
    site.start_broker("allow_anonymous true\n" + setting)
    if "keepalive" in setting and "version 2.0.21 " in site.broker.output:
        pytest.skip("Mosquitto 2.0.21 drops any client that uses its max_keepalive, at random")
    client, sim = site.start_client(keep_alive=10), site.start_simulator()
    site.start_gateway().says(logged)
    client.sees("sg/status", "online")
    wait_for(lambda: "spBv1.0/Signs/NBIRTH/Gate" in client.last)
    client.publish("plant/count", "5", qos=0)
    sim.shows("Parts 5")
    client.publish("sg/sign/cmd/show", "Hello", qos=0)
    assert wait_for(client.results)[0]["status"] == "confirmed"
    assert site.gateway.output.count("mqtt: connected to") == 1
    if "packet" in setting:
        site.gateway.says("DBIRTH/Gate/sign is too large")
        assert not [topic for topic in client.last if "/DDATA/" in topic]
    if "keepalive" in setting:
        connect = [sent for sent in network.sent if b"MQTT" in sent and b"-sparkplug" not in sent][
            -1
        ]
        assert connect[connect.index(b"MQTT") + 6 :][:2] == bytes([0, 10])


class Refuser:
    """Answers each connection with one CONNACK, and keeps what it was sent."""

    def __init__(self, port, connack, tls=None):
        self.listener = socket.create_server(("127.0.0.1", port))
        self.connects = []
        self.protocols = []
        threading.Thread(target=self._serve, args=(connack, tls), daemon=True).start()

    def _serve(self, connack, tls):
        while self.listener.fileno() >= 0:
            with contextlib.suppress(OSError), self.listener.accept()[0] as plain:
                caller = tls.wrap_socket(plain, server_side=True) if tls else plain
                self.protocols += [caller.selected_alpn_protocol()] if tls else []
                if connect := caller.recv(4096):
                    self.connects.append(connect)
                    caller.sendall(connack)

    def stop(self):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()


@pytest.mark.parametrize(
    "version, connack, reason",
    [
        (5, "2003008900", "server busy"),
        (5, "2003009700", "quota exceeded"),
        (5, "2003008C00", "bad authentication method"),
        ("3.1.1", "20020003", "server unavailable"),
    ],
)
def test_a_refusal_is_given_in_the_brokers_own_words(site, version, connack, reason):
    site.keep(Refuser(site.port, bytes.fromhex(connack)))
    site.write(PRESS, f"version: {version}")
    site.start_gateway().says(reason)


def test_alpn_is_offered_in_the_handshake(site):
    make_certificates(site.folder)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(site.folder / "server.pem", site.folder / "server.key")
    tls.set_alpn_protocols(["x-amzn-mqtt-ca"])
    port = free_port()
    broker = site.keep(Refuser(port, bytes.fromhex("2003008900"), tls))
    site.write(PRESS, "tls: {ca_file: ca.pem, alpn: x-amzn-mqtt-ca}", f"mqtts://localhost:{port}")
    site.start_gateway().says("server busy")
    assert set(broker.protocols) == {"x-amzn-mqtt-ca"}


def test_results_wait_for_the_publish_rate_and_none_is_lost(site):
    client, _ = site.start(PRESS, "publish_rate: 20")
    began = time.monotonic()
    for number in range(60):
        client.publish("sg/plant/cmd/info", {"id": number})
    wait_for(lambda: len(client.results("plant")) == 60)
    assert time.monotonic() - began >= 2.9


@pytest.mark.parametrize(
    "broker, version", [("mosquitto", 5), ("mosquitto", "3.1.1"), ("aedes", "3.1.1")]
)
def test_overlapping_filters_run_a_binding_once(site, broker, version):
    site.write(
        PRESS.replace("plant/count", "plant/+/count")
        + "    bindings: [{topic: plant/press1/+, command: read_queue}]\n",
        f"version: {version}",
    )
    site.keep(Aedes(site.port)) if broker == "aedes" else site.start_broker()
    client, sim = site.start_client(version=3), site.start_simulator()
    site.start_gateway()
    client.sees("sg/status", "online")
    for count in ["1", "2"]:
        client.publish("plant/press1/count", count)
        sim.shows("Parts " + count)
    client.command("read_queue")
    assert len(client.results()) == 3
