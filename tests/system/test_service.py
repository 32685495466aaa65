"""The package, the unit, notification and reload."""

import os
import re
import resource
import signal
import socket
import subprocess

import pytest

from harness import PATIENCE, PRESS, ROOT, SIGNGATE, free_port, signgate, wait_for


def output_of(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


@pytest.mark.plain_build
def test_the_package_runs_the_main_job_outside_the_checkout(site):
    output_of("cpack", "--config", ROOT / "build/test/CPackConfig.cmake", "-B", site.folder)
    package = next(site.folder.glob("signgate_*.deb"))
    root = site.folder / "root"
    output_of("dpkg-deb", "--raw-extract", package, root)
    for library in ["libpaho-mqttpp", "libsqlite3", "libsystemd", "libyaml-cpp", "libnetpbm"]:
        assert library in output_of("dpkg-deb", "--field", package, "Depends")
    assert (root / "DEBIAN/conffiles").read_text() == "/etc/signgate/plant.yaml\n"
    for path in [
        "lib/systemd/system/signgate.service",
        "share/man/man1/signgate.1",
        "share/signgate/maps/andon.yaml",
    ]:
        assert (root / "usr" / path).is_file()

    site.file.write_text(
        (root / "etc/signgate/plant.yaml")
        .read_text()
        .replace("/dev/ttyUSB0", "./line")
        .replace("localhost:1883", f"127.0.0.1:{site.port}")
    )
    site.start_broker()
    client = site.start_client()
    sim = site.start_simulator()
    site.start_gateway(
        program=root / "usr/bin/signgate",
        cwd="/",
        env={"STATE_DIRECTORY": str(site.folder / "state")},
    )
    client.sees("signgate/plant1/status", "online")
    client.publish("plant/line1/count", "8")
    sim.shows("Parts 8", device="sign1")
    assert (site.folder / "state/plant1.db").exists()


@pytest.mark.plain_build
def test_installing_again_keeps_the_plant_file(site):
    install = ["cmake", "--install", ROOT / "build/test", "--prefix", site.folder / "opt"]
    output_of(*install)
    (site.folder / "opt/etc/signgate/plant.yaml").write_text("mine")
    output_of(*install)
    assert (site.folder / "opt/etc/signgate/plant.yaml").read_text() == "mine"
    assert output_of(site.folder / "opt/bin/signgate", "--version").startswith("signgate ")


def test_the_unit_is_valid_and_hardened(site):
    unit = site.folder / "signgate.service"
    unit.write_text(
        (ROOT / "systemd/signgate.service").read_text().replace("/usr/bin/signgate", SIGNGATE)
    )
    verified = subprocess.run(
        ["systemd-analyze", "verify", "--man=no", unit], capture_output=True, text=True
    )
    assert "signgate.service" not in verified.stderr
    report = output_of("systemd-analyze", "security", "--offline=true", unit)
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", report)[1]) <= 2.0


def test_systemd_hears_of_a_failing_disk_though_no_sign_changes(site):
    site.write(PRESS + "variables: {unshown: {topic: plant/unshown}}\n")
    site.start_broker()
    site.start_client()
    site.start_simulator()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(site.folder / "notify"))
        manager.settimeout(PATIENCE)
        gateway = site.start_gateway(env={**os.environ, "NOTIFY_SOCKET": manager.getsockname()})
        wait_for(lambda: site.client.state().get("evidence") == "confirmed")
        resource.prlimit(gateway.child.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        site.client.publish("plant/unshown", "1")
        wait_for(lambda: b"state is not being stored" in manager.recv(4096))
        resource.prlimit(gateway.child.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)


def test_systemd_hears_of_readiness_status_reloads_and_the_watchdog(site):
    site.write(PRESS)
    site.start_broker()
    site.start_simulator()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(site.folder / "notify"))
        manager.settimeout(PATIENCE)

        def hears(words):
            wait_for(lambda: words in manager.recv(4096).decode(), words)

        gateway = site.start_gateway(
            env={
                **os.environ,
                "NOTIFY_SOCKET": str(site.folder / "notify"),
                "WATCHDOG_USEC": "300000",
            }
        )
        for words in [
            "READY=1",
            "STATUS=1 of 1 devices online; broker connected",
            "WATCHDOG=1",
            "WATCHDOG=1",
        ]:
            hears(words)
        assert "1 of 1 devices online" in signgate("status", "--config", site.file).stdout
        assert "another gateway" in signgate("run", "--config", site.file).stderr
        site.file.write_text("buses: [")
        gateway.child.send_signal(signal.SIGHUP)
        for words in ["RELOADING=1", "READY=1", "the last reload failed"]:
            hears(words)
        gateway.child.terminate()
        hears("STOPPING=1")
    assert gateway.stop() == 0
    assert signgate("status", "--config", site.file).returncode == 1


def test_log_levels_reach_the_journal(site):
    site.write(PRESS)
    journal = site.folder / "journal"
    with journal.open("w") as stream:
        status = os.fstat(stream.fileno())
        gateway = subprocess.Popen(
            [SIGNGATE, "run", "--config", site.file],
            stderr=stream,
            env={**os.environ, "JOURNAL_STREAM": f"{status.st_dev}:{status.st_ino}"},
        )
    try:
        wait_for(
            lambda: {"<3>", "<4>", "<6>"} == {line[:3] for line in journal.read_text().splitlines()}
        )
    finally:
        gateway.terminate()
        gateway.wait()


def test_a_reload_touches_only_what_changed(site):
    plant = (
        PRESS
        + """
  other: {bus: line, model: inview-p44, address: 2, messages: {m: {text: Before}}}
  doomed: {bus: line, model: inview-p44, address: 3}
"""
    )
    client, sim = site.start(plant)
    client.publish("plant/count", "5")
    sim.shows("Before", device="other")
    sim.shows("Parts 5")
    assert client.command("raise", message="drill")["status"] == "confirmed"
    sim.shows("DRILL")
    lines_before, downloads = len(sim.lines), sim.inspect()["stored_writes"]

    site.write(plant.replace("Before", "<blink>"))
    site.gateway.child.send_signal(signal.SIGHUP)
    site.gateway.says("the old one keeps running")
    site.gateway.says(f"{site.file}:17:74: unknown tag 'blink'")

    site.write(
        plant.replace("Before}", "After, when: {topic: new}}").replace("  doomed", "  # doomed")
    )
    client.publish("new", "1", retain=True)
    site.gateway.child.send_signal(signal.SIGHUP)
    sim.shows("After", device="other")
    client.sees("sg/doomed/state", "")
    client.sees("sg/doomed/availability", "")
    assert not [line for line in sim.lines[lines_before:] if '"device":"sign"' in line]
    assert sim.inspect()["stored_writes"] == downloads

    # A device that was removed while the gateway was down loses its topics too.
    site.gateway.stop()
    site.write(PRESS)
    site.start_gateway()
    client.sees("sg/other/state", "")


def test_a_reload_can_move_to_another_broker(site):
    client, sim = site.start(PRESS)
    site.port = free_port()
    site.start_broker()
    site.write(PRESS)
    site.gateway.child.send_signal(signal.SIGHUP)
    client.sees("sg/status", "offline")
    site.start_client().sees("sg/status", "online")
    site.client.publish("plant/count", "4")
    sim.shows("Parts 4")


def test_a_reload_replays_retained_messages_to_new_devices_only(site):
    second = (
        "  second: {bus: line, model: inview-p44, address: 2, variables: {n: {topic:"
        " plant/count}}}\n"
    )
    client, sim = site.start(PRESS)
    client.publish("plant/jam", "OFF", retain=True)
    client.publish("plant/count", "1", retain=True)
    client.publish("plant/jam", "ON")
    client.publish("sg/sign/set/count", "77")
    sim.shows("JAM")
    site.write(PRESS + second)
    site.gateway.child.send_signal(signal.SIGHUP)
    wait_for(lambda: client.state("second").get("variables", {}).get("n", {}).get("value") == 1)
    assert client.command("refresh")["status"] == "confirmed"
    sim.shows("JAM")
    client.publish("plant/jam", "OFF")
    sim.shows("Parts 77")


def test_closing_its_terminal_stops_the_gateway(site):
    site.write(PRESS)
    ours, theirs = os.openpty()
    gateway = subprocess.Popen(
        ["setsid", "--ctty", SIGNGATE, "run", "--config", site.file], stdin=theirs, stderr=theirs
    )
    try:
        os.close(theirs)
        wait_for(lambda: b"mqtt" in os.read(ours, 4096))
        os.close(ours)
        assert gateway.wait(PATIENCE) == 0
    finally:
        gateway.kill()
