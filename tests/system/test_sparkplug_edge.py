"""The steps of the edge tests of Eclipse's Sparkplug TCK, as tests of our own."""

import collections
import signal
import time

import pytest

from harness import PRESS, Network, free_port, wait_for
from test_broker_terms import Refuser
from test_sparkplug import EDGE, READER, Tahu, bd_seq, start

WITH_HOST = EDGE.replace("}", ", primary_host: Scada}")
REBIRTH = {"name": "Node Control/Rebirth", "type": "Boolean", "value": True}
CONNECT, PUBLISH, SUBSCRIBE, DISCONNECT = 1, 3, 8, 14

Packet = collections.namedtuple("Packet", "kind flags body")


def packets_in(stream):
    packets = []
    while len(stream) >= 2:
        length, at = 0, 1
        while True:
            length, at = length | (stream[at] & 127) << 7 * (at - 1), at + 1
            if stream[at - 1] < 128:
                break
        packets.append(Packet(stream[0] >> 4, stream[0] & 15, bytes(stream[at : at + length])))
        stream = stream[at + length :]
    return packets


def bd_seq_in(connect):
    """The will's one metric ends in the datatype Int64 and a long_value."""
    return connect[connect.index(b"\x20\x04\x58", connect.index(b"bdSeq")) + 3]


def state(client, online, stamp, host="Scada"):
    client.publish(f"spBv1.0/STATE/{host}", {"online": online, "timestamp": stamp}, retain=True)


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_session_establishment_data_and_termination(site, version):
    network = site.keep(Network(site.port))
    site.write(WITH_HOST + PRESS, f"version: {version}", f"mqtt://127.0.0.1:{network.port}")
    site.start_broker()
    host, client = site.keep(Tahu("host", site.port)), site.start_client()
    state(client, True, 1)
    site.start_simulator()
    site.start_gateway()
    birth = host.hears("NBIRTH")
    assert [(m["name"], m["type"], m["value"]) for m in birth["metrics"]] == [
        ("bdSeq", "Int64", 0),
        ("Node Control/Rebirth", "Boolean", False),
    ]
    assert abs(birth["timestamp"] / 1000 - time.time()) < 60
    born = {m["name"] for m in host.hears("DBIRTH")["metrics"]}
    for count in range(3):
        host.write("Variables/count", "Double", count)
        host.sees("Display/Text", f"Parts {count}")
    assert {m["name"] for data in host.heard("DDATA") for m in data["metrics"]} <= born
    site.gateway.stop()
    assert [m["name"] for m in host.hears("NDEATH")["metrics"]] == ["bdSeq"]
    host.check_session_rules()

    def edge_node_sent():
        return packets_in(next(sent for sent in network.sent if b"-sparkplug" in sent))

    wait_for(lambda: edge_node_sent()[-1].kind == DISCONNECT)
    connect, *middle, death, disconnect = edge_node_sent()
    clean, will, will_qos_1 = 0x02, 0x04, 0x08
    assert connect.body[7] == clean | will | will_qos_1
    assert b"spBv1.0/Signs/NDEATH/Gate" in connect.body and bd_seq_in(connect.body) == 0
    if version == "5":
        maximum_packet_size = 0x27
        assert connect.body[10:12] == bytes([5, maximum_packet_size])  # and so no session expiry
    first_birth = next(at for at, packet in enumerate(middle) if packet.kind == PUBLISH)
    subscribed = [packet.body for packet in middle[:first_birth] if packet.kind == SUBSCRIBE]
    for topic in [b"Signs/NCMD/Gate", b"Signs/DCMD/Gate/+", b"STATE/Scada"]:
        assert any(body.endswith(b"spBv1.0/" + topic + b"\1") for body in subscribed)
    assert b"/NBIRTH/" in middle[first_birth].body
    assert {packet.flags for packet in middle if packet.kind == PUBLISH} == {0}
    assert b"/NDEATH/" in death.body and death.flags == 2
    assert disconnect.body[:1] == (b"\4" if version == "5" else b"")


def test_each_connect_has_the_next_bdseq_though_it_is_refused(site):
    site.write(EDGE + PRESS, "version: 3.1.1")
    site.start_gateway().says("cannot connect")  # that sends no CONNECT
    refuser = Refuser(site.port, bytes.fromhex("20020005"))

    def numbers():
        return [bd_seq_in(connect) for connect in refuser.connects if b"bdSeq" in connect]

    wait_for(lambda: len(numbers()) >= 2)
    site.gateway.child.send_signal(signal.SIGSTOP)
    refuser.stop()
    assert numbers() == list(range(len(numbers())))
    site.start_broker()
    host = site.keep(Tahu("host", site.port))
    site.gateway.child.send_signal(signal.SIGCONT)
    assert bd_seq(host.hears("NBIRTH")) == len(numbers())


def test_receive_command(site):
    host, client, _ = start(site, EDGE + PRESS)
    host.hears("DBIRTH")
    host.sees("Display/Text", "Parts --")
    host.send("Signs/NCMD/Gate", REBIRTH)
    assert bd_seq(host.hears("NBIRTH", times=2)) == 0
    client.publish("plant/count", "5")
    host.sees("Display/Text", "Parts 5")
    kinds = [event["topic"].split("/")[2] for event in host.heard()]
    assert kinds[kinds.index("NBIRTH", 1) + 1] == "DBIRTH"
    host.check_session_rules()


def test_a_command_with_too_many_metrics_is_reported_whoever_it_is_for(site):
    host, _, _ = start(site, EDGE + PRESS + "variables: {goal: {}}\n")
    host.hears("DBIRTH")
    for times, topic in enumerate(["NCMD/Gate", "DCMD/Gate/sign", "DCMD/Gate/plant"], 1):
        host.send(f"Signs/{topic}", *[REBIRTH] * 257)
        site.gateway.says("a command takes at most 256 metrics", times)


def test_primary_host(site):
    host, client, sim = start(site, WITH_HOST + PRESS)
    site.gateway.says("waiting for the primary host")
    state(client, True, 100, "Scada_WRONG")
    state(client, False, 100)
    state(client, True, 99)
    site.gateway.says("older timestamp")
    assert host.heard() == []

    state(client, True, 200)
    host.hears("DBIRTH")
    state(client, False, 199)
    site.gateway.says("older timestamp", 2)
    client.publish("plant/count", "5")
    host.sees("Display/Text", "Parts 5")
    assert host.heard("NDEATH") == []

    state(client, False, 300)
    host.hears("NDEATH")
    site.gateway.says("waiting for the primary host", 2)
    state(client, True, 250)
    site.gateway.says("older timestamp", 3)
    assert len(host.heard("NBIRTH")) == 1
    state(client, True, 300)
    assert bd_seq(host.hears("NBIRTH", times=2)) == 1

    site.gateway.child.send_signal(signal.SIGSTOP)
    state(client, False, 300)
    state(client, True, 400)
    site.gateway.child.send_signal(signal.SIGCONT)
    assert bd_seq(host.hears("NBIRTH", times=3)) == 2
    host.check_session_rules()


def start_two_brokers(site, body):
    ports = [site.port, free_port()]
    site.write(body, broker="[" + ", ".join(f"mqtt://127.0.0.1:{port}" for port in ports) + "]")
    for port in ports:
        site.start_broker(port=port)
    return ports, [site.start_client(port) for port in ports]


def test_multiple_brokers(site):
    ports, clients = start_two_brokers(site, WITH_HOST + PRESS)
    first, second = (site.keep(Tahu("host", port)) for port in ports)
    state(clients[0], True, 1005)
    site.start_simulator()
    site.start_gateway()
    first.hears("DBIRTH")
    state(clients[1], True, 1000)  # the host has another timestamp on each
    state(clients[0], False, 1005)
    first.hears("NDEATH")
    second.hears("DBIRTH")
    state(clients[0], True, 1010)
    clients[0].publish("plant/count", "5")
    second.sees("Display/Text", "Parts 5")
    assert len(first.heard("NBIRTH")) == 1
    state(clients[1], False, 1000)
    second.hears("NDEATH")
    assert bd_seq(first.hears("NBIRTH", times=2)) == 2
    for host in [first, second]:
        host.check_session_rules()


@pytest.mark.parametrize(
    "sparkplug", [WITH_HOST, "sparkplug: {primary_host: Scada}\n"], ids=["edge node", "reader"]
)
def test_sources_follow_the_primary_host_and_plain_topics_stay(site, sparkplug):
    ports, clients = start_two_brokers(site, sparkplug + READER)
    state(clients[0], True, 1)
    sim = site.start_simulator()
    node = site.keep(Tahu("node", ports[0]))
    site.start_gateway()
    for now, (here, there) in enumerate([(0, 1), (1, 0)], 1):
        sim.shows("Parts -42")
        node.stop()
        sim.shows("Parts --")
        node = site.keep(Tahu("node", ports[there]))
        state(clients[there], True, now + 1)
        state(clients[here], False, now + 1)
    sim.shows("Parts -42")
    assert clients[0].command("raise", message="drill")["status"] == "confirmed"
