"""Production boards in the real binary: on the wire, in Sparkplug and preview."""

import os
import re
import shlex
import signal
import zlib

import pytest

from harness import ROOT, signgate, wait_for
from test_sparkplug import EDGE, Tahu

BOARD = """
schedules: {day: {}}
variables:
  total: {topic: plc/total}
  count: {rise: total}
  eff: {expr: "100 * count / 40", decimals: 0, colors: {0: red, 90: green}}
buses: {line: {port: "@/line"}}
devices:
  sign:
    bus: line
    model: inview-p44
    variables: {down: {since: {topic: plc/stopped}, format: "m:ss"}}
    messages:
      board: {text: "{eff}"}
      down: {text: "Down {down}", priority: medium, when: {topic: plc/stopped}}
"""
RECIPES = (ROOT / "docs/recipes.md").read_text()


def test_a_timer_and_a_count_go_on_through_a_kill(site):
    client, sim = site.start(BOARD)
    for total in [65530, 4]:
        client.publish("plc/total", total)
    sim.shows("25")
    client.publish("plc/stopped", 1)
    sim.shows("Down 0:02")
    site.gateway.stop(signal.SIGKILL)
    client.publish("plc/total", 34)
    site.start_gateway()
    wait_for(lambda: client.state()["variables"]["down"]["value"] > 2)
    seconds = [
        int(found)
        for found in re.findall(r"Down 0:(\d\d)", sim.output[sim.output.index("Down 0:02") :])
    ]
    assert seconds == sorted(seconds)
    client.publish("plc/stopped", 0)
    sim.shows("100")


def test_computed_values_are_sparkplug_metrics(site):
    site.write(EDGE + BOARD)
    site.start_broker()
    client = site.start_client()
    site.start_simulator()
    host = site.keep(Tahu("host", site.port))
    site.start_gateway()
    client.sees("sg/status", "online")
    client.publish("plc/total", 100)
    host.sees("Variables/count", 0, "plant")
    host.write("Variables/total", "Double", 121, "plant")
    host.sees("Variables/eff", 53, "plant")
    host.sees("Variables/eff", 53, "sign")
    host.write("Variables/eff", "Double", 1, "plant")
    wait_for(lambda: "is computed" in host.values("plant")["Health/Last Error"])
    host.check_session_rules()


@pytest.mark.parametrize("file", sorted(ROOT.glob("config/recipes/*.yaml")), ids=lambda it: it.stem)
def test_each_recipe_is_in_the_manual_with_the_picture_that_its_command_draws(file, tmp_path):
    shown = re.sub(r"(  press\d\d?: .*\n){38}$", "  # and so on, to press40\n", file.read_text())
    shown = re.sub(r"(  door\d\d?: .*\n){14}$", "  # and so on, to door16\n", shown)
    assert f"```yaml\n{shown}```" in RECIPES
    command = re.search(rf"^signgate (preview --config \S+/{file.name} .*)", RECIPES, re.M)[1]
    drawn = signgate(
        *shlex.split(command),
        "--png",
        tmp_path / "a.png",
        cwd=ROOT,
        env={**os.environ, "TZ": "UTC"},
    )
    assert (drawn.returncode, drawn.stderr) == (0, "")
    assert pixels_of(tmp_path / "a.png") == pixels_of(ROOT / f"docs/recipes/{file.stem}.png")


def pixels_of(png):
    """Apart from how they were compressed."""
    data, packed = png.read_bytes()[8:], b""
    while data:
        size = int.from_bytes(data[:4], "big")
        packed += data[8 : 8 + size] if data[4:8] == b"IDAT" else b""
        data = data[size + 12 :]
    return zlib.decompress(packed)


@pytest.mark.parametrize(
    "words, said",
    [
        ("--at 2026-12-22T23:30 target=900 count=150", "Made 150 of 180 / Efficiency 83%"),
        ("--at 2026-12-22T22:00 target=900 count=0", "Made 0 of 0 / Efficiency --%"),
        ("--at 2026-12-22T23:30 plc/line1/total=5 plc/line1/total=9", "Made 4 of -- / "),
        ("--at 2026-12-22T22:30Z target=900 count=1", "Made 1 of 180 / "),
        ("--at 2026-12-32T23:30", "is no time"),
        ("cuont=1", "did you mean 'count'?"),
        ("target=lots", "'lots'"),
        ("target", "is not NAME=VALUE"),
    ],
)
def test_preview_draws_a_night_shift_or_says_why_not(words, said):
    file = ROOT / "config/recipes/count-against-target.yaml"
    drawn = signgate(
        "preview", "--config", file, "board", *words.split(), env={**os.environ, "TZ": "CET-1"}
    )
    assert said in (drawn.stdout if said.startswith("Made") else drawn.stderr)
    assert drawn.returncode == (0 if said.startswith("Made") else 2)
