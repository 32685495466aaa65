"""Runs the manual's shell examples, each against the last whole plant file above it on its page.

A comment behind a command says what must come of it: `# shows "JAM"` on the plant's first sign,
`# press2 shows "JAM"`, or `# prints "JAM"`.
"""

import itertools
import json
import os
import re
import subprocess

import pytest
import yaml

from exports import write_those_of_the_manual
from harness import PATIENCE, ROOT, SIGNGATE, Process, free_port, wait_for
from test_docs import FAULTS_CSV, PAGES, name_of

# These build, install or start the service, or need its user. scripts/check-boot and check-debian
# have a machine of their own for that.
NEEDS_A_MACHINE = ("scripts/", "ninja ", "apt-get ", "systemctl ", "journalctl ", "chgrp ")
# At the head of a page, these make the files that its plant file names.
MAKES_FILES = ("openssl ", "chmod ", "mv ")
NEEDS_NO_GATEWAY = ("signgate preview", "signgate check", "signgate alarms", "signgate user")
TOKEN = "secret"
PASSWORD = "long enough"


def examples():
    for page in PAGES:
        plant, commands = (ROOT / "config/plant.yaml").read_text(), {}
        for kind, block in re.findall(r"```(yaml|sh)\n(.*?)```", page.read_text(), re.S):
            if kind == "sh":
                commands.setdefault(plant, []).extend(commands_in(block))
            elif re.search(r"^buses:", block, re.M) and re.search(r"^devices:", block, re.M):
                plant = block
        for number, (plant, lines) in enumerate(commands.items()):
            if lines:
                yield pytest.param(plant, lines, id=f"{name_of(page)}-{number}")


def commands_in(block):
    lines = re.findall(r"(?:'[^']*'|\\\n|#.*|[^\n'#])+", block)
    lines = [line.removeprefix("sudo ") for line in lines]
    return [line for line in lines if not line.startswith(NEEDS_A_MACHINE)]


class Reader:
    """Types the examples into a shell, on a computer whose paths and ports are the test's."""

    def __init__(self, site, plant):
        self.site = site
        self.is_running = False
        self.devices = list(yaml.safe_load(plant)["devices"])
        site.file = site.folder / "etc/plant.yaml"
        console = f"127.0.0.1:{free_port()}"
        self.places = {
            "/etc/signgate": str(site.file.parent),
            "/dev/ttyUSB": f"{site.folder}/ttyUSB",
            "localhost:1883": f"127.0.0.1:{site.port}",
            "127.0.0.1:8480": console,
            "0.0.0.0:8480": console,
            "curl ": f"curl --noproxy '*' --connect-to signs.example:8480:{console} ",
            "mosquitto_pub ": f"mosquitto_pub -h 127.0.0.1 -p {site.port} ",
            "mosquitto_sub ": f"mosquitto_sub -h 127.0.0.1 -p {site.port} ",
        }
        broker = "" if "mqtt:" in plant else "mqtt: {broker: 'mqtt://localhost:1883'}\n"
        (site.file.parent / "tables").mkdir(parents=True)
        for folder in (site.folder, site.file.parent):
            (folder / "plant.yaml").write_text(self.here(broker + plant))
            (folder / "faults.csv").write_text(FAULTS_CSV)
            write_those_of_the_manual(folder)
        (site.folder / "config").symlink_to(ROOT / "config")
        self.options = {
            "cwd": site.folder,
            "env": {
                **os.environ,
                "PATH": f"{os.path.dirname(SIGNGATE)}:{os.environ['PATH']}",
                "STATE_DIRECTORY": str(site.folder / "state"),
                "SIGNGATE_TOKEN": TOKEN,
                "PASSWORD": PASSWORD,
                "TZ": "UTC",
            },
        }
        site.start_broker()
        site.start_client()

    def here(self, text):
        for theirs, ours in self.places.items():
            text = text.replace(theirs, ours)
        return text

    def heard(self, last_level):
        messages = [m for m in self.site.client.messages if m.topic.startswith("signgate/")]
        return [m.payload.decode() for m in messages if m.topic.endswith("/" + last_level)]

    def have_gateway(self, wanted):
        if wanted and not self.is_running:
            before = len(self.heard("state"))
            gateway = self.site.start_gateway(**self.options)
            for device in self.devices:
                gateway.says(f"{device}: online")
            wait_for(lambda: self.heard("status")[-1:] == ["online"])
            wait_for(lambda: self.heard("state")[before:])
        elif self.is_running and not wanted:
            assert self.site.gateway.stop() == 0
        self.is_running = wanted

    def type(self, line):
        if line.startswith("signgate sim"):
            sim = self.site.keep(Process(["bash", "-c", "exec " + line], **self.options))
            return sim.says(self.devices[0])
        if not line.startswith(NEEDS_NO_GATEWAY + MAKES_FILES):
            self.have_gateway("--port" not in line)
        results = len(self.heard("result"))
        done = subprocess.run(
            ["bash", "-ec", self.here(line)],
            input=f"{PASSWORD}\n" if line.startswith("signgate user") else "y\n",
            capture_output=True,
            text=True,
            timeout=4 * PATIENCE,
            **self.options,
        )
        assert done.returncode == 0, f"{line}\n{done.stdout}{done.stderr}"
        if "/cmd/" in line:
            wait_for(lambda: self.heard("result")[results:], f"the result of {line}")
        if printed := re.search(r'# prints "(.*)"$', line):
            assert printed[1] in done.stdout
        if shown := re.search(r'# (?:(\w+) )?shows "(.*)"$', line):
            self.site.sim.shows(shown[2], device=shown[1] or self.devices[0])


@pytest.mark.parametrize("plant, lines", examples())
def test_every_shell_example_does_what_it_says(site, plant, lines):
    reader = Reader(site, plant)
    first = list(itertools.takewhile(lambda line: line.startswith(MAKES_FILES), lines))
    for line in first:
        reader.type(line)
    site.start_simulator()
    for line in itertools.islice(lines, len(first), None):
        reader.type(line)
    answers = [json.loads(answer) for answer in reader.heard("result") + reader.heard("state")]
    assert [it for it in answers if it.get("error") or it.get("last_error")] == []
    assert site.sim.objections == []
