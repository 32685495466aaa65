"""scan, send, watch, preview and the schema."""

import contextlib
import json
import os
import pty
import struct
import subprocess

import jsonschema
import pytest
import yaml

from harness import PRESS, ROOT, SIGNGATE, Process, signgate


@pytest.mark.parametrize(
    "model, addresses",
    [
        ("inview-p44", [2, 18]),
        ("titan", [1, 3]),
        ("ald118", [4]),
        ("mitsubishi-alpha2", [3]),
        ("alpha-classic", [2]),
        ("alpha-classic", [0]),
    ],
)
def test_scan_finds_devices_changes_nothing_and_prints_a_valid_plant(site, model, addresses):
    devices = "".join(f"  d{a}: {{bus: line, model: {model}, address: {a}}}\n" for a in addresses)
    site.write(f'buses:\n  line: {{port: "@/line", baud: 38400}}\ndevices:\n{devices}')
    sim = site.start_simulator()
    before = sim.inspect(f"d{addresses[0]}")
    scanned = signgate(
        "scan", "--port", site.folder / "line", "--last", max(addresses) + 1, "--timeout", "300ms"
    )
    assert "found one at" in scanned.stderr
    found = yaml.safe_load(scanned.stdout)["devices"].values()
    assert [device["address"] for device in found] == addresses
    assert {device["model"][:5] for device in found} == {model[:5]}
    assert {**sim.inspect(f"d{addresses[0]}"), "reads": 0} == {**before, "reads": 0}
    site.file.write_text(scanned.stdout)
    assert signgate("check", "--config", site.file).returncode == 0


def test_scan_on_a_terminal_leaves_no_progress_in_the_yaml(site):
    site.write(PRESS)
    site.start_simulator()
    ours, theirs = pty.openpty()
    scan = [SIGNGATE, "scan", "--port", site.folder / "line", "--last", "12", "--timeout", "300ms"]
    assert subprocess.run(scan, stdout=theirs, stderr=theirs, timeout=120).returncode == 0
    os.close(theirs)
    written = b""
    with contextlib.suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while chunk := terminal.read(4096):
            written += chunk
    assert b"  12" in written
    seen = [line.split("\r\x1b[K")[-1] for line in written.decode().split("\r\n")]
    assert seen[1:3] == ["  found one at 1", "buses:"]
    assert "\r" not in "".join(seen)


@pytest.mark.parametrize(
    "model, key",
    [
        ("inview-p44", "protocol: control"),
        ("alpha-classic", "answers: false"),
        ("titan", "address: broadcast"),
    ],
)
def test_a_sign_that_cannot_answer_gets_the_key_for_that(site, model, key):
    plant = 'buses: {line: {port: "@/line"}}\ndevices:\n  sign: {bus: line, model: %s}\n'
    site.write(plant % f"{model}, address: 1")
    site.start_simulator()
    port = ["--port", site.folder / "line", "--model", model]
    scanned = signgate("scan", *port, "--first", 2, "--last", 2)
    assert scanned.returncode == 1 and f"'{key}'" in scanned.stderr
    sent = signgate("send", *port, "--address", 2, "info")
    assert f"'{key}'" in sent.stdout + sent.stderr
    site.write(plant % f"{model}, {key}")
    assert signgate("check", "--config", site.file).returncode == 0


def test_the_simulator_refuses_a_misspelt_order_and_takes_a_last_line_without_its_end(site):
    site.write(PRESS)
    sim = site.start_simulator()
    sim.child.stdin.write("echo line of")
    sim.child.stdin.close()
    sim.says("echo takes on or off")


def test_send_straight_on_a_port(site):
    site.write(PRESS)
    sim = site.start_simulator()

    def send(*words):
        sent = signgate("send", "--port", site.folder / "line", "--model", "inview-p44", *words)
        return sent.returncode, json.loads(sent.stdout)

    assert send("show", "text={Hi}") == (0, {"command": "show", "status": "confirmed"})
    assert send("read_queue")[1]["data"] == {"slots": [444]}
    sim.shows("{Hi}")
    assert sim.inspect()["heartbeat"] is False
    assert send("write_variables", '{"first": 3}', "values=[1,2]")[0] == 0
    assert sim.inspect()["registers"][3:5] == [1, 2]
    assert send("set_time", "time=10:34")[0] == 0
    sim.shows("NO BACKGROUND MESSAGE")
    assert send("partition", "size=200")[0] == 2
    assert send("--address", "9", "trigger", "slot=1")[0] == 1
    assert (
        signgate(
            "send", "--config", site.file, "--direct", "sign", "raise", "message=drill"
        ).returncode
        == 0
    )
    sim.shows("DRILL")
    assert send("--allow", "partition", "size=200")[1]["status"] == "sent"
    assert sim.objections == []


def test_send_and_watch_through_the_broker(site):
    client, sim = site.start(PRESS + "groups: {floor: [sign]}\n")
    watcher = site.keep(
        Process([SIGNGATE, "watch", "--config", site.file, "sign", "--seconds", "60"])
    )
    watcher.says("reply to read")
    sent = signgate("send", "--config", site.file, "floor", "trigger", "slot=99")
    assert (sent.returncode, json.loads(sent.stdout)["status"]) == (0, "confirmed")
    watcher.says("trigger slot 99")
    watcher.says(":01060066006330")
    assert "in use" in signgate("send", "--config", site.file, "--direct", "sign", "info").stderr
    site.gateway.stop()
    assert "not online" in signgate("send", "--config", site.file, "sign", "info").stderr


def test_preview_draws_and_says_what_is_lost(site):
    drawn = signgate("preview", "--model", "inview-p22", "--set", "n=5", "<green>{n}")
    assert "█" in drawn.stdout and "colours are shown as red" in drawn.stdout
    assert (
        drawn.stdout
        != signgate("preview", "--model", "inview-p22", "--set", "n=6", "<green>{n}").stdout
    )
    site.write(PRESS)
    assert (
        signgate(
            "preview",
            "--config",
            site.file,
            "--device",
            "sign",
            "--png",
            site.folder / "a.png",
            "jam",
        ).returncode
        == 0
    )
    assert struct.unpack(">II", (site.folder / "a.png").read_bytes()[16:24]) == (242 * 8, 18 * 8)
    assert signgate("preview", "--model", "inview-p22", "x" * 99).returncode == 2
    assert "did you mean 'titan'" in signgate("preview", "--model", "titen", "x").stderr


@pytest.mark.parametrize("count", [1, 3, 25])
@pytest.mark.parametrize("model", ["inview-p44", "inview-p92", "titan", "ald118", "alpha-classic"])
def test_preview_draws_every_active_alarm_and_names_those_that_wait(site, model, count):
    rows = [{"bit": bit, "text": f"F{bit}", "priority": "high"} for bit in range(count)]
    rows.append({"bit": 30, "text": "Oil", "priority": "medium"})
    messages = {"run": {"text": "Run"}, "faults": {"each": "t"}}
    plant = {
        "alarms": {"t": {"topic": "f", "rows": rows}},
        "buses": {"line": {"port": "/dev/null", "baud": 9600}},
        "devices": {"sign": {"bus": "line", "model": model, "messages": messages}},
    }
    site.write(yaml.dump(plant))
    drawn = signgate("preview", "--config", site.file, "sign", f"f={2**30 + 2**count - 1}")
    lines = drawn.stdout.splitlines()
    texts = [line.split(": ")[1] for line in lines if line.startswith("t/") and ": " in line]
    assert texts == [f"F{bit}" for bit in range(count)], drawn.stderr
    waiting = [line.split()[0] for line in lines if line.endswith("waits behind a higher priority")]
    assert waiting == ["run", "t/30"]
    assert "has ended" not in drawn.stdout

    over = signgate("preview", "--config", site.file, "sign", "f=1", "f=0").stdout
    assert "t/0: F0\n  it has ended unseen" in over


SCHEMA = json.loads((ROOT / "config/plant.schema.json").read_text())


def test_the_schema_is_the_loaders_own():
    assert (
        json.loads(signgate("schema").stdout) == SCHEMA
    ), "run: signgate schema > config/plant.schema.json"
    jsonschema.Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize(
    "file",
    [
        *sorted(ROOT.glob("config/*.yaml")),
        *sorted(ROOT.glob("config/recipes/*.yaml")),
        ROOT / "docker/plant.yaml",
    ],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_each_example_passes_the_loader_and_the_schema(file):
    checked = signgate("check", "--config", file)
    assert (checked.returncode, checked.stderr) == (0, "")
    # As an editor does, which has text for dates and keys.
    jsonschema.validate(
        json.loads(json.dumps(yaml.safe_load(file.read_text()), default=str)), SCHEMA
    )


@pytest.mark.parametrize(
    "old, new, valid",
    [
        ("high", "HIGH", True),
        ("bus: line", "bus: line\n    address: '0x1F'", True),
        ("high", "urgent", False),
        ("variables", "variabels", False),
        ("plant/count}", "plant/count, stale_after: 30}", False),
        ('line"}', 'line", retries: 99}', False),
        ("when: manual", "when: {topik: a}", False),
    ],
)
def test_the_schema_and_the_loader_agree(site, old, new, valid):
    site.write(PRESS.replace(old, new))
    assert (signgate("check", "--config", site.file).returncode == 0) == valid
    assert (
        jsonschema.Draft7Validator(SCHEMA).is_valid(yaml.safe_load(site.file.read_text())) == valid
    )


def test_a_file_over_16_mib_is_refused(site):
    site.file.write_text("#" * (16 * 2**20 + 1))
    refused = signgate("check", "--config", site.file)
    assert refused.returncode == 2 and "larger than 16 MiB" in refused.stderr
