"""The benchmark's instruments: a fast publisher, a wire tap, and the wire's arithmetic."""

import collections
import contextlib
import functools
import json
import os
import re
import socket
import tempfile
import time
from pathlib import Path

from harness import SIGNGATE, Process, Site, wait_for

BAUD = 9600
CHARACTER = 11 / BAUD  # 7E2: start, seven data, parity and two stop bits
BROKER_SETTINGS = "allow_anonymous true\nmax_queued_messages 0"

Write = collections.namedtuple("Write", "began ended bus address first values")


def exchange_time(registers):
    """A Modbus ASCII write and its reply, with no turnaround."""
    return CHARACTER * ((17 if registers == 1 else 19 + 4 * registers) + 17)


def least_round_time(registers, may_bridge):
    """The best that any choice of frames can do for one sign's registers."""
    registers = sorted(registers)

    @functools.cache
    def best(start):
        if start == len(registers):
            return 0
        spans = [
            (end, registers[end] - registers[start] + 1) for end in range(start, len(registers))
        ]
        return min(
            exchange_time(span) + best(end + 1)
            for end, span in spans
            if span <= 60 and (may_bridge or span == end - start + 1)
        )

    return best(0)


class Publisher:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.sendall(b"\x10\x0c\0\4MQTT\4\2\0\0\0\0")
        self.socket.recv(4)

    def send(self, data):
        now = time.monotonic()
        self.socket.sendall(data)
        return now

    def stop(self):
        self.socket.close()


class Tap(Process):
    """The simulator, and what it hears: its times are on the same monotonic clock as ours."""

    def __init__(self, plant_file):
        self.answers = []
        super().__init__(
            [SIGNGATE, "sim", "--config", plant_file, "--json", "--frames", "--no-pages"]
        )
        self.says("ready")

    def take(self, line):
        (self.answers if line.startswith('{"answer"') else self.lines).append(line)

    def inspect(self, devices):
        """What each simulated device has in its memory."""
        self.answers = []
        self.tell("\n".join(f"inspect {device}" for device in devices))

        def memories():
            answers = (json.loads(line)["answer"] for line in list(self.answers))
            return [answer for answer in answers if answer is not None]

        wait_for(lambda: len(memories()) == len(devices), "the simulator's answers")
        return dict(zip(devices, memories()))

    def holds(self, values):
        """Waits until the signs have these values, given by address and register."""

        def wrong():
            signs = self.inspect({f"s{address}" for address, _ in values})
            return [(a, n) for (a, n), it in values.items() if signs[f"s{a}"]["registers"][n] != it]

        wait_for(lambda: not wrong(), lambda: f"the right value in {wrong()}")

    def shows(self, patterns):
        """Waits until all that each sign has up, joined by commas, matches its pattern."""

        def text_of(sign):
            if "queue" not in sign:
                return sign["message"]
            return ",".join(sorted(sign["slots"].get(str(slot), "") for slot in sign["queue"]))

        def wrong():
            texts = {device: text_of(sign) for device, sign in self.inspect(patterns).items()}
            return [(it, texts[it]) for it in texts if not re.fullmatch(patterns[it], texts[it])]

        wait_for(lambda: not wrong(), lambda: f"other texts than {wrong()}")

    def heard(self, since=0):
        events = (json.loads(line) for line in list(self.lines))
        return [
            (e["at"], e["bus"], bytes.fromhex(e["heard"])) for e in events if e.get("at", 0) > since
        ]

    def writes(self, since=0):
        found = []
        for at, bus, frame in self.heard(since):
            if frame[3:5] in (b"06", b"10"):
                fields = bytes.fromhex(frame[1 : frame.index(b"\r") - 2].decode())
                data = fields[4:] if fields[1] == 6 else fields[7:]
                values = [int.from_bytes(data[i : i + 2], "big") for i in range(0, len(data), 2)]
                found.append(
                    Write(at, at + len(frame) * CHARACTER, bus, fields[0], fields[3], values)
                )
        return found


@contextlib.contextmanager
def stand(plant):
    """A broker, simulators and a publisher for this plant; the gateway is the caller's to start."""
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder))
        try:
            site.write(plant)
            site.start_broker(BROKER_SETTINGS)
            site.tap = site.keep(Tap(site.file))
            site.publisher = site.keep(Publisher(site.port))
            yield site
            assert not any("objection" in line for line in site.tap.lines), "the simulator objected"
        finally:
            for program in reversed(site.running):
                program.stop()


def sleep_until(moment):
    time.sleep(max(0, moment - time.monotonic()))


def on_last_core():
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def percentile(values, share):
    return sorted(values)[min(len(values) - 1, int(share * len(values)))]
