"""A new file for an alarm table, through the console."""

import os
import re
import socket

import pytest

from harness import ROOT, SIGNGATE, Process, signgate, wait_for
from test_alarms import events
from web import TOKEN, Web

PLANT = """
alarms:
  t: {file: tables/t.csv, topic: faults, upload: true}
  fixed: {file: fixed.csv, topic: other}
buses: {line: {port: "@/line"}}
devices: {sign: {bus: line, model: inview-p44, messages: {m: {each: [t, fixed]}}}}
"""
OLD = b"bit,text,priority\n0,Guard,high\n1,Oil,low\n2,Air,low\n"
NEW = "Bit;Text;Priority\r\n0;Guard open;high\r\n1;Oil;low\r\n3;Öl;low\r\n".encode("utf-16")


@pytest.fixture
def web(site):
    (site.folder / "tables").mkdir()
    site.table = site.folder / "tables/t.csv"
    site.table.write_bytes(OLD)
    (site.folder / "fixed.csv").write_bytes(OLD)
    return Web(site)


def upload(web, step, content=b"", table="t"):
    return web.ask(f"/api/tables/{table}/{step}", content, TOKEN)


def files_in(site):
    files = [
        path for path in site.folder.rglob("*") if path.is_file() and path.parent.name != "state"
    ]
    return {path.name: path.read_bytes() for path in files}


def test_an_upload_is_reviewed_applied_and_undone(site, web):
    site.table.chmod(0o644)
    web.start("token: sesame", PLANT)
    site.client.publish("faults", 1)
    site.sim.shows("Guard")
    before = files_in(site)
    review = upload(web, "check", NEW).json
    assert [row["id"] for row in review["added"]["rows"]] == ["t/3"]
    assert [row["text"] for row in review["removed"]["rows"]] == ["Air"]
    assert [(it["before"]["text"], it["after"]["text"]) for it in review["changed"]["rows"]] == [
        ("Guard", "Guard open")
    ]
    assert upload(web, "previous/check").status == 404 and files_in(site) == before

    assert upload(web, f"apply?version={review['version']}", NEW).status == 200
    site.sim.shows("Guard open")
    assert files_in(site) == {**before, "t.csv": NEW, "t.csv.previous": OLD}
    assert site.table.stat().st_mode & 0o777 == 0o644
    assert upload(web, f"apply?version={review['version']}", NEW).status == 409
    assert upload(web, "apply", NEW).status == 200

    assert upload(web, "previous/check").json["added"]["rows"][0]["text"] == "Air"
    assert upload(web, "previous/apply").status == 200
    site.sim.shows("Guard")
    assert files_in(site) == {**before, "t.csv.previous": NEW}
    wait_for(
        lambda: [(e["detail"], e["by"]) for e in events(site) if e["event"] == "table"]
        == [
            (f"{how}: 1 rows added, 1 changed, 1 removed", "token")
            for how in ["uploaded", "went back"]
        ]
    )


def test_a_bad_upload_names_its_cause_and_changes_nothing(site, web):
    web.start("token: sesame", PLANT)
    before = files_in(site)
    for content, cause in [
        (b"bit,text\n0,A\nx,B\n", "t.csv:3"),
        (b"", "t.csv"),
        (b"PK\3\4junk", "t.csv"),
    ]:
        assert cause in upload(web, "check", content).json["errors"][0]
        assert upload(web, "apply", content).status == 422
    assert upload(web, "apply", NEW, "fixed").status == 403
    assert upload(web, "apply", NEW, "..%2Fplant.yaml").status == 404

    # Neither waits for a byte of the body.
    for length, login, status in [(16_000_001, "Bearer sesame", b"413"), (10_000_000, "", b"401")]:
        with socket.create_connection(("127.0.0.1", web.port), timeout=5) as connection:
            connection.sendall(
                "POST /api/tables/t/apply HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n"
                f"Authorization: {login}\r\nContent-Length: {length}\r\n\r\n".encode()
            )
            assert connection.recv(12).endswith(status)
    assert files_in(site) == before

    site.file.write_text(site.file.read_text() + "groups: {unseen: [sign]}\n")
    refused = upload(web, "apply", NEW)
    assert refused.status == 409 and b"plant.yaml has changed" in refused.body
    assert site.table.read_bytes() == OLD


def test_it_works_where_only_the_services_own_folders_can_be_written(site, web):
    """With the unit's mounts, but not under systemd. scripts/check-boot has that."""
    unit = (ROOT / "systemd/signgate.service").read_text()
    assert "ProtectSystem=strict" in unit
    writable = re.search(r"ReadWritePaths=-/etc/signgate/(\S+)", unit)[1]
    (site.folder / "state").mkdir()
    site.write(web.plant("token: sesame", PLANT.replace("topic: other", "topic: o, upload: true")))
    mounts = "".join(f"mount --bind {it} {it}; " for it in ["state", writable])
    script = f'{mounts} mount --rbind . "$PWD"; mount -o remount,bind,ro "$PWD"; exec "$@"'
    as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
    command = ["unshare", "--mount", *as_root, "sh", "-ec", script, "sh", SIGNGATE]
    site.keep(Process([*command, "run", "--config", site.file], cwd=site.folder)).says(
        "console: at"
    )
    assert upload(web, "apply", NEW).status == 200 and site.table.read_bytes() == NEW
    refused = upload(web, "check", NEW, "fixed")
    assert refused.status == 503 and b"Read-only file system" in refused.body


def test_check_refuses_an_upload_that_has_no_file_or_would_replace_another_tables(site, web):
    for plant, cause in [
        (PLANT.replace("fixed.csv", "tables/t.csv"), "replaces this table's file too"),
        (PLANT.replace("file: tables/t.csv", "rows: [{bit: 0, text: A}]"), "upload needs a 'file'"),
    ]:
        site.write(web.plant("token: sesame", plant))
        assert cause in signgate("check", "--config", site.file).stderr
