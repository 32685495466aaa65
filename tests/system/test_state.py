"""What a restart keeps, and disks that fail."""

import os
import resource
import signal
import sqlite3

import pytest

from harness import PRESS, SIGNGATE, Process, wait_for


def test_what_was_accepted_survives_kill_9_and_the_sign_is_not_reloaded(site):
    client, sim = site.start(PRESS)
    client.publish("plant/count", "41")
    sim.shows("Parts 41")
    assert client.command("raise", message="drill")["status"] == "confirmed"
    assert client.command("show", text="Note", ttl="1h")["status"] == "confirmed"
    downloads = sim.inspect()["stored_writes"]
    assert client.command("lower", message="drill")["status"] == "confirmed"
    assert client.command("raise", message="drill")["status"] == "confirmed"
    site.gateway.stop(signal.SIGKILL)
    client.sees("sg/status", "offline")

    site.start_gateway().says("sign: online")
    client.sees("sg/status", "online")
    assert client.command("read_queue")["status"] == "confirmed"
    sim.shows("DRILL", "Note")
    assert sim.inspect()["stored_writes"] == downloads

    sim.order("power sign cycle")
    wait_for(lambda: sim.inspect()["stored_writes"] > downloads)
    sim.shows("DRILL", "Note")
    client.command("hide")
    client.command("lower", message="drill")
    sim.shows("Parts 41")
    assert sim.objections == []


def test_a_damaged_file_is_set_aside(site):
    (site.folder / "state").mkdir()
    (site.folder / "state/test.db").write_bytes(b"not a database" * 500)
    client, sim = site.start(PRESS)
    site.gateway.says("is damaged")
    assert "data" not in client.command("raise", message="drill")
    assert next(site.folder.glob("state/*.damaged-*")).read_bytes().startswith(b"not a database")
    site.gateway.stop()
    with sqlite3.connect(site.folder / "state/test.db") as database:
        assert database.execute("PRAGMA user_version").fetchone() == (3,)


def test_a_file_of_a_later_format_is_left_as_it_is(site):
    (site.folder / "state").mkdir()
    database = sqlite3.connect(site.folder / "state/test.db")
    database.execute("PRAGMA user_version = 99")
    database.close()
    before = (site.folder / "state/test.db").read_bytes()
    client, _ = site.start(PRESS)
    assert client.command("raise", message="drill")["data"] == {"stored": False}
    site.gateway.says("from a later signgate")
    assert (site.folder / "state/test.db").read_bytes() == before


@pytest.mark.parametrize("trouble", ["full", "unwritable"])
def test_a_failing_disk_does_not_stop_the_signs(site, trouble):
    if trouble == "unwritable":
        (site.folder / "state").write_text("a file where the folder should be")
    client, sim = site.start(PRESS)
    if trouble == "full":
        resource.prlimit(site.gateway.child.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
    result = client.command("raise", message="drill")
    assert (result["status"], result["data"]) == ("confirmed", {"stored": False})
    sim.shows("DRILL")
    site.gateway.says("cannot be stored")

    if trouble == "full":
        resource.prlimit(
            site.gateway.child.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2
        )
    else:
        (site.folder / "state").unlink()
    assert "data" not in client.command("lower", message="drill")


def test_a_file_that_is_deleted_is_made_again_whole(site):
    client, sim = site.start(PRESS)
    client.command("raise", message="drill")
    for file in (site.folder / "state").iterdir():
        file.unlink()
    assert "data" not in client.command("show", text="KEEP")
    site.gateway.says("is made again")
    site.gateway.stop(signal.SIGKILL)
    client.sees("sg/status", "offline")
    site.start_gateway()
    client.sees("sg/status", "online")
    client.command("refresh")
    sim.shows("DRILL", "KEEP")


def test_a_file_that_was_locked_at_the_start_is_not_written_over(site):
    client, _ = site.start(PRESS)
    client.command("show", text="KEEP")
    site.gateway.stop()
    holder = sqlite3.connect(site.folder / "state/test.db")
    holder.execute("BEGIN EXCLUSIVE")
    site.start_gateway().says("another program is using it")
    client.sees("sg/status", "online")
    holder.close()
    client.command("hide")
    site.gateway.says("is kept as")
    kept = next((site.folder / "state").glob("test.db.unread-*[0-9]"))
    assert "KEEP" in str(sqlite3.connect(kept).execute("SELECT * FROM state").fetchall())


def test_a_file_on_a_read_only_disk_is_still_read(site):
    client, sim = site.start(PRESS)
    client.command("show", text="KEEP")
    site.gateway.stop(signal.SIGKILL)
    client.sees("sg/status", "offline")
    sim.order("power sign off")
    sim.order("power sign on")
    for file in (site.folder / "state").iterdir():
        file.chmod(0o444)
    # Root writes whatever the mode says, unless it gives that up.
    plain = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    site.keep(Process([*plain, SIGNGATE, "run", "--config", site.file]))
    client.sees("sg/status", "online")
    assert client.command("raise", message="drill")["data"]["stored"] is False
    sim.shows("DRILL", "KEEP")
