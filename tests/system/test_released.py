"""What was written against a release, or stored by it, keeps working."""

import shutil
import sqlite3

import pytest

import release
from harness import ROOT, signgate, wait_for

RELEASES = sorted((ROOT / "tests/released").iterdir())
EXAMPLES = sorted(ROOT.glob("tests/released/*/config/*.yaml"))


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_its_example_plants_get_the_same_plan(file):
    checked = signgate("check", "--config", file.name, cwd=file.parent, env={"HOME": "/home"})
    assert (checked.returncode, checked.stderr) == (0, "")
    assert set(file.with_suffix(".plan").read_text().splitlines()) <= set(
        checked.stdout.splitlines()
    )


def test_its_keys_flags_commands_topics_payloads_routes_and_metrics_are_all_there(site):
    today = release.surface(site)
    for folder in RELEASES:
        assert sorted(set((folder / "surface.txt").read_text().splitlines()) - today) == []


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
