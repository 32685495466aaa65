"""The real binary under faults, reloads and alarm storms. scripts/soak runs this."""

import os
import random
import re
import signal
import time
from pathlib import Path

import yaml

from harness import Network, flood, free_port, metric, resident_mb, wait_for

# The host's time of day must not reset the count.
PLANT = Path(__file__).with_name("plant.yaml").read_text().replace("schedule: shift", "topic: job")
DEVICES = yaml.safe_load(PLANT)["devices"]
SIGNS = [device for device in DEVICES if device != "plc"]
SECONDS = 60 * float(os.environ.get("SOAK_MINUTES", "30"))
MACHINES = 250
SLACK_KB = 200


class Soak:
    def __init__(self, site):
        self.site, self.dice, self.http = site, random.Random(1), free_port()
        site.start_broker()
        self.network = site.keep(Network(site.port))
        self.write_plant()
        self.client = site.start_client(topics=[("sg/status", 1), ("sg/+/result", 1)])
        self.sim = site.start_simulator()
        self.gateway = site.start_gateway()
        self.total, self.wiped = 0, None

    def write_plant(self, more=""):
        self.site.file.write_text(
            "gateway: {id: test, state_dir: state, history_mb: 2}\n"
            f"mqtt: {{broker: mqtt://127.0.0.1:{self.network.port}, prefix: sg}}\n"
            f"http: {{listen: {self.http}}}\n" + PLANT + more
        )

    def alarms_come_to(self, count):
        wait_for(lambda: sum(metric(self.http, "alarms_active")) == count, f"{count} alarms")

    def storm(self):
        for bits, count in [(15, 4 * MACHINES), (0, 0)]:
            flood(self.site.port, [(f"plant/m{n}/faults", bits) for n in range(MACHINES)])
            self.alarms_come_to(count)
            time.sleep(2)

    def power_loss(self):
        device = self.wiped = self.dice.choice(list(DEVICES))
        self.sim.order(f"power {device} off")
        time.sleep(self.dice.uniform(0, 5))
        self.sim.order(f"power {device} on")

    def replug(self):
        bus = self.dice.choice(list(DEVICES.values()))["bus"]
        self.sim.order(f"unplug {bus}")
        time.sleep(self.dice.uniform(0, 3))
        self.sim.order(f"plug {bus}")

    def broker_cut(self):
        connections = self.gateway.output.count("connected to")
        self.network.cut()
        self.count_on()
        self.network.mend()
        self.gateway.says("connected to", connections + 1)

    def reloads(self):
        for more, answer in [
            ("    sign: [", "old one keeps running"),
            ("  spare: {bus: inview, model: inview-p44, address: 2, map: board}\n", "reload: done"),
            ("", "reload: done"),
        ]:
            before = self.gateway.output.count(answer)
            self.write_plant(more)
            self.gateway.child.send_signal(signal.SIGHUP)
            self.gateway.says(answer, before + 1)

    def notices(self):
        for device in SIGNS:
            assert self.client.command("show", device, text="Hi", ttl=2)["status"] != "rejected"

    def count_on(self):
        self.total += 1
        self.client.publish("line/total", self.total)
        self.sim.order(f"set plc CW3 {self.total}")

    def signs_come_right(self):
        self.count_on()
        for device in SIGNS:

            def text():
                return ",".join(self.sim.pages[device])

            wait_for(
                lambda: re.fullmatch(rf"{self.total} on \d+/{self.total}", text()),
                lambda: f"{self.total} on {device}, not {text()!r}",
                timeout=90,
            )

        written = self.client.command("set", "plc", point="setpoint", value=self.total)
        assert written["status"] == "confirmed"

        # A write that its sign refuses is one way to learn of a power loss.
        assert [it for it in self.sim.objections if it["device"] != self.wiped] == []
        self.sim.objections.clear()

    def usage(self):
        def size(pattern):
            return sum(file.stat().st_size for file in self.site.folder.glob(f"state/{pattern}"))

        return {
            # The kernel may take back the pages of the program itself, which would hide a leak.
            "memory_kb": round(1000 * resident_mb(self.gateway, "RssAnon")),
            "descriptors": len(os.listdir(f"/proc/{self.gateway.child.pid}/fd")),
            "state_kb": size("test.db*") // 1000,
            "all_files_kb": size("*") // 1000,
        }


def test_memory_descriptors_and_files_level_off(site, capsys):
    soak = Soak(site)
    soak.client.sees("sg/status", "online")
    soak.client.publish("line/total", 0)
    troubles = [
        soak.storm,
        soak.power_loss,
        soak.replug,
        soak.broker_cut,
        soak.reloads,
        soak.notices,
    ]
    began, thirds = time.monotonic(), [[], [], []]
    while (third := int(3 * (time.monotonic() - began) / SECONDS)) < 3:
        for trouble in soak.dice.sample(troubles, len(troubles)):
            trouble()
        soak.signs_come_right()
        thirds[third].append(soak.usage())
        soak.sim.heard = b""

    peaks = [{name: max(it[name] for it in third) for name in third[0]} for third in thirds]
    with capsys.disabled():
        print(f"\n{sum(map(len, thirds))} rounds. The peaks of each third:", *peaks, sep="\n")
    assert peaks[2]["descriptors"] <= peaks[0]["descriptors"]
    for name in ["memory_kb", "state_kb", "all_files_kb"]:
        assert peaks[2][name] <= peaks[1][name] + SLACK_KB, name
