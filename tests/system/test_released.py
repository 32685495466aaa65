"""What was written against a release, or stored by it, keeps working."""

import json
import re
import shutil
import sqlite3
import time

import pytest

import release
from harness import ROOT, Site, WrongClock, signgate, wait_for

RELEASES = sorted((ROOT / "tests/released").iterdir())
STATE_FORMATS = {"425af97": 1, "53ea4bd": 2}
EXAMPLES = sorted(ROOT.glob("tests/released/*/config/*.yaml"))


def lines_of(plan):
    """Without the estimated load, and the slots that the gateway picks for itself."""
    return {
        re.sub(r"\b4[0-4]\d\b", "picked", line) if ": slot " in line else line
        for line in plan.splitlines()
        if not line.startswith("  load:")
    }


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_its_example_plants_get_the_same_plan(file):
    checked = signgate("check", "--config", file.name, cwd=file.parent, env={"HOME": "/home"})
    warnings = [line for line in checked.stderr.splitlines() if "give it 'slots'" not in line]
    assert (checked.returncode, warnings) == (0, [])
    assert lines_of(file.with_suffix(".plan").read_text()) <= lines_of(checked.stdout)


def promises_in(lines):
    """An argument may come to take more words or numbers, and may become optional."""
    promises = set()
    for line in lines:
        match = re.fullmatch(r"(command .*?)( \(optional\))? \[(.*)\]", line)
        if not match:
            promises.add(line)
            continue
        argument, optional, takes = match.groups()
        ends = re.fullmatch(r"(\d{1,4})-(\d{1,4})", takes)
        values = range(int(ends[1]), int(ends[2]) + 1) if ends else takes.split(", ")
        promises |= {f"{argument} = {value}" for value in values} | {argument + (optional or "")}
        promises.add(argument)
    return promises


def is_widened(line, today):
    key, _, bound = line.rpartition(" ")
    bounds = (int(other.split()[-1]) for other in today if other.startswith(key + " "))
    if key.endswith(" maximum"):
        return any(other > int(bound) for other in bounds)
    return key.endswith(" minimum") and any(other < int(bound) for other in bounds)


@pytest.fixture
def floor(tmp_path_factory):
    second = Site(tmp_path_factory.mktemp("floor"))
    yield second
    second.close()


def test_its_keys_flags_commands_topics_payloads_routes_and_metrics_are_all_there(site, floor):
    today = promises_in(release.surface(site) | release.drive_floor(floor))
    for folder in RELEASES:
        gone = promises_in((folder / "surface.txt").read_text().splitlines()) - today
        assert [line for line in sorted(gone) if not is_widened(line, today)] == []


@pytest.mark.parametrize("folder", RELEASES, ids=lambda path: path.name)
def test_its_state_opens_whole(site, folder):
    (site.folder / "state").mkdir()
    shutil.copy(folder / "state.db", site.folder / "state/test.db")
    with sqlite3.connect(site.folder / "state/test.db") as database:
        assert database.execute("PRAGMA user_version").fetchone() == (STATE_FORMATS[folder.name],)
        # As if it had been written two hours ago, whenever this runs.
        for path, row in [("values.old", "device/sign"), ("text", "signal/%plant/old%")]:
            database.execute(
                f"UPDATE state SET document = json_replace(document, '$.{path}.at',"
                f" (unixepoch() - 7200) * 1000) WHERE key LIKE '{row}'"
            )
    database.close()
    release.start(site)
    client, sim = site.client, site.sim

    for _ in ["migrated", "opened again"]:
        sim.shows("JAM", "ZONE", "HOT", "DRILL", "Note 41")
        wait_for(lambda: client.state().get("evidence") == "confirmed")
        assert client.state()["unverified"] == ["jam", "zone", "hot"]
        assert client.state()["variables"]["old"]["quality"] == "stale"
        wait_for(lambda: client.state("titan").get("showing") == ["cmd/clear"])
        assert "damaged" not in site.gateway.output
        site.gateway.stop()
        client.sees("sg/status", "offline")
        with sqlite3.connect(site.folder / "state/test.db") as database:
            assert database.execute("PRAGMA user_version").fetchone() == (3,)
        database.close()
        site.start_gateway()
        client.sees("sg/status", "online")

    for topic in ["plant/jam", "z/1/jam", "plant/oil", "sg/sign/set/alarm/drill"]:
        client.publish(topic, "0")
    client.command("hide")
    sim.shows("41 12.5 Früh")
    client.command("trigger", slot=7)
    sim.shows("Seven")


@pytest.mark.parametrize(
    "folder", [f for f in RELEASES if (f / "floor.db").exists()], ids=lambda path: path.name
)
def test_its_alarms_notices_counts_and_history_open_whole(site, folder):
    (site.folder / "state").mkdir()
    shutil.copy(folder / "floor.db", site.folder / "state/test.db")
    shutil.copy(folder / "floor.history.db", site.folder / "state/test.history.db")
    site.write(release.FLOOR)
    before = signgate("history", "--config", site.file, "--json").stdout.splitlines()
    assert json.loads(before[-1])["event"] == "stopped" and len(before) > 10
    clock = WrongClock(site.folder, json.loads(before[-1])["at"] / 1000 + 3600 - time.time())
    site.start_broker()
    client, sim = site.start_client(), site.start_simulator()

    for _ in ["migrated", "opened again"]:
        site.start_gateway(env=clock.env)
        client.sees("sg/status", "online")
        sim.shows("HOT", "Seen Guard", "Air", "Visit")
        notices = client.command("notices")["data"]["notices"]
        assert [notice["name"] for notice in notices] == ["later", "visit"]
        alarms = json.loads(wait_for(lambda: client.last.get("sg/plant/alarms")))["alarms"]
        assert [(alarm["state"], alarm["escalated"]) for alarm in alarms] == [
            ("acknowledged", False),
            ("shelved", False),
            ("unacknowledged", True),
        ]
        variables = wait_for(lambda: client.state("plant"))["variables"]
        assert variables["made"]["value"] == 30 and 3600 < variables["down"]["value"] < 3800
        assert "damaged" not in site.gateway.output
        site.gateway.stop()
        client.sees("sg/status", "offline")
    after = signgate("history", "--config", site.file, "--json").stdout.splitlines()
    assert after[: len(before)] == before and len(after) > len(before)
