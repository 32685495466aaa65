"""The real programs that the system tests run, each started on loopback and ended by its id."""

import contextlib
import http.client
import json
import os
import re
import signal
import socket
import subprocess
import threading
import time
import uuid
from pathlib import Path

import paho.mqtt.client as paho
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

ROOT = Path(__file__).resolve().parents[2]
SIGNGATE = os.environ.get("SIGNGATE", str(ROOT / "build/test/signgate"))
PATIENCE = float(os.environ.get("SIGNGATE_PATIENCE", "30"))
# From version 2, Paho wants to be told which callbacks are meant.
CALLBACKS = [paho.CallbackAPIVersion.VERSION2] if hasattr(paho, "CallbackAPIVersion") else []


def wait_for(condition, what="the condition", timeout=PATIENCE):
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert (
            time.monotonic() < deadline
        ), f"waited in vain for {what() if callable(what) else what}"
        time.sleep(0.01)
    return value


def free_port():
    """From below the kernel's own range, so that no outgoing connection takes it meanwhile."""
    while True:
        port = 10000 + uuid.uuid4().int % 20000
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def signgate(*arguments, **options):
    return subprocess.run(
        [SIGNGATE, *map(str, arguments)], capture_output=True, text=True, timeout=120, **options
    )


class Process:
    """A child whose output is collected line by line."""

    def __init__(self, command, **options):
        self.lines = []
        self.child = subprocess.Popen(
            [str(part) for part in command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            **options,
        )
        self.reader = threading.Thread(target=self._collect, daemon=True)
        self.reader.start()

    def _collect(self):
        for line in self.child.stdout:
            self.take(line.rstrip("\n"))

    def take(self, line):
        self.lines.append(line)

    @property
    def output(self):
        return "\n".join(self.lines)

    def says(self, words, times=1):
        wait_for(lambda: self.output.count(words) >= times, lambda: f"{words!r} in:\n{self.output}")

    def tell(self, line):
        self.child.stdin.write(line + "\n")
        self.child.stdin.flush()

    def stop(self, how=signal.SIGTERM):
        if self.child.poll() is None:
            self.child.send_signal(how)
            self.child.send_signal(signal.SIGCONT)
        try:
            self.child.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            self.child.kill()
            self.child.wait()
            self.lines.append("HUNG")
        self.reader.join(5)
        return self.child.returncode


class Broker(Process):
    def __init__(self, folder, port, settings="allow_anonymous true"):
        self.port = port
        file = folder / f"mosquitto-{port}.conf"
        file.write_text(f"user root\nset_tcp_nodelay true\nlistener {port} 127.0.0.1\n{settings}\n")
        super().__init__(["/usr/sbin/mosquitto", "-c", file])
        self.says(" running")


class Aedes(Process):
    """A second broker. It speaks only MQTT 3.1.1."""

    def __init__(self, port, denied=""):
        super().__init__(["node", ROOT / "tests/system/aedes.js", port, denied])
        self.says("running")


class Network:
    """Forwards one port on loopback to another, until it is cut."""

    def __init__(self, to_port):
        self.to_port = to_port
        self.port = free_port()
        self.is_cut = False
        self.sockets = []
        self.lock = threading.Lock()
        self.sent = []  # by each client, as it connected
        self.listener = socket.create_server(("127.0.0.1", self.port))
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near = self.listener.accept()[0]
                with self.lock:
                    if self.is_cut:
                        near.close()
                        continue
                    far = socket.create_connection(("127.0.0.1", self.to_port))
                    self.sockets += [near, far]
                    self.sent.append(bytearray())
                for ends in [(near, far, self.sent[-1]), (far, near, bytearray())]:
                    threading.Thread(target=self._forward, args=ends, daemon=True).start()

    @staticmethod
    def _forward(source, sink, record):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                record += data
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)

    def cut(self):
        with self.lock:
            self.is_cut = True
            for end in self.sockets:
                with contextlib.suppress(OSError):
                    end.shutdown(socket.SHUT_RDWR)
            self.sockets = []

    def mend(self):
        self.is_cut = False

    def stop(self):
        self.cut()
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()


def varint(number):
    """As MQTT and protobuf both write it."""
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def field(number, content):
    """Of a protobuf message, with its length."""
    return bytes([number << 3 | 2]) + varint(len(content)) + content


def packet(topic, payload):
    """An MQTT 3.1.1 PUBLISH at QoS 0."""
    payload = payload if isinstance(payload, bytes) else str(payload).encode()
    body = len(topic).to_bytes(2, "big") + topic.encode() + payload
    return b"\x30" + varint(len(body)) + body


def flood(port, messages):
    """Publishes as fast as the broker reads."""
    packets = b"".join(packet(topic, payload) for topic, payload in messages)
    with socket.create_connection(("127.0.0.1", port)) as connection:
        connection.sendall(b"\x10\x0c\0\4MQTT\4\2\0\0\0\0")
        connection.recv(4)
        connection.sendall(packets + b"\xc0\0")
        connection.recv(2)


def cpu_seconds(process):
    total = 0
    for task in Path(f"/proc/{process.child.pid}/task").glob("*/schedstat"):
        with contextlib.suppress(OSError):
            total += int(task.read_text().split()[0]) / 1e9
    return total


def resident_mb(process, field="VmRSS"):
    lines = Path(f"/proc/{process.child.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def metric(port, name):
    """The values of one of the console's metrics, for all labels."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
    connection.request("GET", "/metrics")
    lines = connection.getresponse().read().decode().splitlines()
    return [float(line.split()[-1]) for line in lines if re.match(rf"signgate_{name}\b", line)]


class Simulator(Process):
    def __init__(self, plant_file, *arguments, program=SIGNGATE):
        self.pages = {}
        self.history = []  # of (device, pages)
        self.objections = []
        self.answers = []
        self.heard = b""
        super().__init__([program, "sim", "--config", plant_file, "--json", "--frames", *arguments])
        self.says("ready")

    def take(self, line):
        event = json.loads(line) if line.startswith("{") else {}
        if "heard" in event:
            self.heard += bytes.fromhex(event["heard"])
            return
        super().take(line)
        if "pages" in event:
            self.pages[event["device"]] = event["pages"]
            self.history.append((event["device"], event["pages"]))
        elif "objection" in event:
            self.objections.append(event)
        elif "answer" in event or "error" in event:
            self.answers.append(event)

    def order(self, line):
        before = len(self.answers)
        self.tell(line)
        wait_for(lambda: len(self.answers) > before, line)
        return self.answers[before]["answer"]

    def inspect(self, device="sign"):
        return self.order(f"inspect {device}")

    def shows(self, *texts, device="sign"):
        wait_for(
            lambda: sorted(self.pages.get(device, [None])) == sorted(texts),
            lambda: f"{device} to show {texts}, not {self.pages.get(device)}",
        )


class Client:
    """Hears everything on the broker."""

    def __init__(self, port, login=None, topics="#", version=5, keep_alive=60):
        self.messages = []
        self.last = {}
        subscribed = threading.Event()
        self.paho = paho.Client(*CALLBACKS, protocol=paho.MQTTv5 if version == 5 else paho.MQTTv311)
        if login:
            self.paho.username_pw_set(*login)
        self.paho.on_connect = lambda *_: self.paho.subscribe(topics, qos=1)
        self.paho.on_subscribe = lambda *_: subscribed.set()
        self.paho.on_message = self._take
        self.paho.connect("127.0.0.1", port, keep_alive)
        self.paho.loop_start()
        assert subscribed.wait(PATIENCE)

    def _take(self, _client, _data, message):
        self.messages.append(message)
        self.last[message.topic] = message.payload.decode(errors="replace")

    def stop(self):
        self.paho.disconnect()
        self.paho.loop_stop()

    def publish(self, topic, payload, retain=False, qos=1, **properties):
        extra = Properties(PacketTypes.PUBLISH)
        for name, value in properties.items():
            setattr(extra, name, value)
        payload = json.dumps(payload) if isinstance(payload, (dict, list)) else payload
        sent = self.paho.publish(topic, payload, qos, retain, extra if properties else None)
        sent.wait_for_publish(PATIENCE)

    def sees(self, topic, payload):
        wait_for(
            lambda: self.last.get(topic) == payload,
            lambda: f"{topic} = {payload!r}, not {self.last.get(topic)!r}",
        )

    def state(self, device="sign"):
        return json.loads(self.last.get(f"sg/{device}/state", "{}"))

    def results(self, device="sign"):
        return [json.loads(m.payload) for m in self.messages if m.topic == f"sg/{device}/result"]

    def command(self, name, /, device="sign", **arguments):
        identifier = uuid.uuid4().hex
        self.publish(f"sg/{device}/cmd/{name}", {"id": identifier, **arguments})
        return wait_for(
            lambda: [r for r in self.results(device) if r.get("id") == identifier],
            f"the result of {name}",
        )[0]


class WrongClock:
    """The calendar clock of the gateways that are started with its `env`."""

    def __init__(self, folder, seconds_ahead=0):
        self.file = folder / "clock"
        self.env = {
            **os.environ,
            "LD_PRELOAD": str(ROOT / "build/test/tests/libwrong_clock.so"),
            "WRONG_CLOCK": str(self.file),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
        }
        self.set(seconds_ahead)

    def set(self, seconds_ahead):
        self.file.with_suffix(".new").write_text(str(round(seconds_ahead)))
        self.file.with_suffix(".new").replace(self.file)


class Site:
    """One test's folder, plant file and programs."""

    def __init__(self, folder):
        self.folder = folder
        self.file = folder / "plant.yaml"
        self.port = free_port()
        self.running = []
        self.gateways = []

    def keep(self, program):
        self.running.append(program)
        return program

    def write(self, body, mqtt="", broker=None):
        """In `body`, @ stands for the folder."""
        broker = broker or f"mqtt://127.0.0.1:{self.port}"
        self.file.write_text(
            "gateway: {id: test, state_dir: state}\n"
            f"mqtt: {{broker: {broker}, prefix: sg, {mqtt}}}\n"
            + body.replace("@", str(self.folder))
        )

    def start_broker(self, *settings, port=None):
        self.broker = self.keep(Broker(self.folder, port or self.port, *settings))
        return self.broker

    def start_client(self, port=None, **options):
        self.client = self.keep(Client(port or self.port, **options))
        return self.client

    def start_simulator(self, file=None):
        self.sim = self.keep(Simulator(file or self.file))
        return self.sim

    def start_gateway(self, *arguments, program=SIGNGATE, **options):
        self.gateway = self.keep(
            Process([program, "run", "--config", self.file, *arguments], **options)
        )
        self.gateways.append(self.gateway)
        return self.gateway

    def start(self, body, mqtt=""):
        self.write(body, mqtt)
        self.start_broker()
        self.start_client()
        self.start_simulator()
        self.start_gateway()
        self.client.sees("sg/status", "online")
        return self.client, self.sim

    def reload(self, body, mqtt=""):
        done = self.gateway.output.count("reload: done")
        self.write(body, mqtt)
        self.gateway.child.send_signal(signal.SIGHUP)
        self.gateway.says("reload: done", done + 1)

    def close(self):
        for program in reversed(self.running):
            program.stop()
        for gateway in self.gateways:
            print(gateway.output)
            assert not any(bad in gateway.output for bad in ["Sanitizer", "runtime error", "HUNG"])
            assert gateway.child.returncode in (0, 1, -signal.SIGKILL)


PRESS = """
buses:
  line: {port: "@/line"}
devices:
  sign:
    bus: line
    model: inview-p44
    variables:
      count: {topic: plant/count}
    messages:
      run: {text: "<green>Parts {count}"}
      jam: {text: "<red><flash>JAM", priority: high, when: {topic: plant/jam}}
      drill: {text: DRILL, priority: high, when: manual}
"""
