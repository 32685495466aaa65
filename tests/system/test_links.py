"""Adapters and serial servers that fail."""

import ctypes
import fcntl
import os
import select
import socket
import struct
import threading

import pytest

from harness import PRESS, ROOT, Process, free_port, listens, wait_for


def test_a_port_that_is_missing_replugged_and_renamed_is_found_again(site):
    site.write(PRESS)
    site.start_broker()
    client = site.start_client()
    site.start_gateway().says("No such file or directory")
    client.sees("sg/sign/availability", "offline")
    client.publish("plant/count", "5")
    assert client.command("raise", message="drill")["status"] == "deferred"
    sim = site.start_simulator()
    sim.shows("DRILL")
    client.sees("sg/sign/availability", "online")

    # Holding the old name gives the adapter another when it returns.
    old_name = os.readlink(site.folder / "line")
    with open(os.open(old_name, os.O_RDONLY | os.O_NOCTTY)):
        sim.order("unplug line")
        client.sees("sg/sign/availability", "offline")
        assert client.command("lower", message="drill")["status"] == "deferred"
        sim.order("power sign cycle")
        sim.order("plug line")
        assert os.readlink(site.folder / "line") != old_name
        sim.shows("Parts 5")


def test_a_port_in_use_is_left_alone_and_ours_is_locked(site):
    site.write(PRESS)
    sim = site.start_simulator()
    with open(os.open(site.folder / "line", os.O_RDONLY | os.O_NOCTTY)) as port:
        fcntl.flock(port, fcntl.LOCK_EX)
        site.start_gateway().says("in use by another program")
        assert sim.heard == b""
        fcntl.flock(port, fcntl.LOCK_UN)
        sim.shows("Parts --")
        with pytest.raises(BlockingIOError):
            fcntl.flock(port, fcntl.LOCK_EX | fcntl.LOCK_NB)


@pytest.mark.plain_build
@pytest.mark.parametrize("keys, expected", [("", "uart rts dtr"), (", rs485: true", "uart rs485")])
def test_a_uart_gets_its_framing_lock_and_driver_mode(site, keys, expected):
    site.write(PRESS.replace('"@/line"', '"@/line"' + keys))
    sim = site.start_simulator()
    site.start_gateway(
        env={**os.environ, "LD_PRELOAD": str(ROOT / "build/test/tests/libfake_uart.so")}
    )
    sim.shows("Parts --")
    for words in ["uart 7E2", "uart exclusive", expected]:
        site.gateway.says(words)


def test_an_undeclared_echo_is_named_and_fools_nobody(site):
    site.write(PRESS)
    site.start_broker()
    client = site.start_client()
    sim = site.start_simulator()
    sim.order("echo line on")
    site.start_gateway().says("set 'echo: true'")
    sim.shows("Parts --")
    sim.order("power sign off")
    assert client.command("trigger", slot=3)["status"] == "deferred"
    client.sees("sg/sign/availability", "offline")


class Relay:
    """Passes TCP on, and can go dead without a word, as a server does that loses power."""

    def __init__(self, target):
        self.target = target
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.pairs = {}
        self.dead = []
        self.kill = threading.Event()
        self.running = True
        self.thread = threading.Thread(target=self._run, daemon=True)
        self.thread.start()

    def _run(self):
        while self.running:
            if self.kill.is_set():
                self._go_dead()
            for ready in select.select([self.listener, *self.pairs], [], [], 0.05)[0]:
                if ready is self.listener:
                    near = ready.accept()[0]
                    far = socket.create_connection(("127.0.0.1", self.target))
                    self.pairs.update({near: far, far: near})
                else:
                    try:
                        self.pairs[ready].sendall(ready.recv(4096))
                    except OSError:
                        self.pairs.clear()
                        break

    def _go_dead(self):
        near, far = self.pairs
        drop_all = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))
        so_attach_filter = 26
        near.setsockopt(
            socket.SOL_SOCKET, so_attach_filter, struct.pack("HP", 1, ctypes.addressof(drop_all))
        )
        far.close()
        self.dead.append(near)
        self.pairs.clear()
        self.kill.clear()

    def stop(self):
        self.running = False
        self.thread.join()


def start_ser2net(site):
    """The simulator on a pty, and the real ser2net in front of it."""
    site.write(PRESS)
    sim = site.start_simulator()
    port = free_port()
    (site.folder / "ser2net.yaml").write_text(
        f"""
connection: &sign
  accepter: tcp,127.0.0.1,{port}
  connector: serialdev,{site.folder}/line,9600n81,local
  options: {{chardelay: false}}
"""
    )
    site.keep(
        Process(
            [
                "/usr/sbin/ser2net",
                "-n",
                "-u",
                "-c",
                site.folder / "ser2net.yaml",
                "-P",
                site.folder / "pid",
            ]
        )
    )
    wait_for(lambda: listens(port))
    site.start_broker()
    return site.start_client(), sim, port


def test_a_busy_serial_server_is_named_and_causes_no_flapping(site):
    client, sim, port = start_ser2net(site)
    site.write(PRESS.replace("@/line", f"tcp://127.0.0.1:{port}"))

    def take_the_port():
        other = socket.create_connection(("127.0.0.1", port))
        other.sendall(b":010300000001FB\r\n")
        return other.recv(1) == b":" and other

    with wait_for(take_the_port):
        site.start_gateway().says("already in use")
        client.sees("sg/sign/availability", "offline")
    sim.shows("Parts --")
    client.sees("sg/sign/availability", "online")
    history = [m.payload for m in client.messages if m.topic == "sg/sign/availability"]
    assert history[history.index(b"offline") :] == [b"offline", b"online"]


def test_a_half_open_connection_is_given_up(site):
    _, sim, port = start_ser2net(site)
    relay = site.keep(Relay(port))
    # Write-only, so that nothing but TCP itself can notice.
    site.write(PRESS.replace("@/line", f"tcp://127.0.0.1:{relay.port}") + "    protocol: control\n")
    site.start_gateway()
    sim.shows("Parts --")
    relay.kill.set()
    sim.shows("No Network Activity")
    site.gateway.says("timed out")
    sim.shows("Parts --")
