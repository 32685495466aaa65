"""What was written against a release, or stored by it, keeps working."""

import re
import shutil
import sqlite3

import pytest

import release
from harness import ROOT, signgate, wait_for

RELEASES = sorted((ROOT / "tests/released").iterdir())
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
    assert (checked.returncode, checked.stderr) == (0, "")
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


def test_its_keys_flags_commands_topics_payloads_routes_and_metrics_are_all_there(site):
    today = promises_in(release.surface(site))
    for folder in RELEASES:
        gone = promises_in((folder / "surface.txt").read_text().splitlines()) - today
        assert [line for line in sorted(gone) if not is_widened(line, today)] == []


@pytest.mark.parametrize("folder", RELEASES, ids=lambda path: path.name)
def test_its_state_opens_whole(site, folder):
    (site.folder / "state").mkdir()
    shutil.copy(folder / "state.db", site.folder / "state/test.db")
    with sqlite3.connect(site.folder / "state/test.db") as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)
        # As if it had been written two hours ago, whenever this runs.
        database.execute(
            "UPDATE state SET document = json_set(document, '$.values.old.at',"
            " (unixepoch() - 7200) * 1000) WHERE key = 'device/sign'"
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
            assert database.execute("PRAGMA user_version").fetchone() == (2,)
        database.close()
        site.start_gateway()
        client.sees("sg/status", "online")

    for topic in ["plant/jam", "z/1/jam", "plant/oil", "sg/sign/set/alarm/drill"]:
        client.publish(topic, "0")
    client.command("hide")
    sim.shows("41 12.5 Früh")
    client.command("trigger", slot=7)
    sim.shows("Seven")
