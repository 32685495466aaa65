"""The package under a booted systemd. scripts/check-boot makes the machine and runs this."""

import contextlib
import json
import re

import pytest

from harness import ROOT, Site, free_port, wait_for
from machine import Machine

PLANT = "/etc/signgate/plant.yaml"
RELEASES = [folder.name for folder in (ROOT / "tests/released").iterdir()]
INSTALL, SCAN, HELLO, VERIFY, ENABLE, PUBLISH = re.findall(
    r"```sh\n(.*?)```", (ROOT / "docs/first-sign.md").read_text(), re.S
)[:6]


@contextlib.contextmanager
def machine_and_sign(folder):
    site, port = Site(folder), free_port()
    example = (ROOT / "config/plant.yaml").read_text()
    site.file.write_text(example.replace("/dev/ttyUSB0", f"tcp://127.0.0.1:{port}"))
    try:
        sim = site.start_simulator()
        yield site.keep(Machine(folder, port)), sim
    finally:
        site.close()


def install(machine, folder="build"):
    # check-boot has run scripts/package outside, where it is quick.
    commands = INSTALL.replace("scripts/package\n", "").replace("./build/", f"./{folder}/")
    machine.run(commands, typed="y\n")


def publish(machine, name, value):
    machine.run(f"mosquitto_pub -q 1 -t plant/line1/{name} -m {value}")


def send(machine, command):
    return machine.run(
        f"sudo CREDENTIALS_DIRECTORY=/etc/signgate signgate send -c {PLANT} sign1 {command}"
    )


def shows(sim, text):
    sim.shows(text, device="sign1")


def follows_its_plant(machine, sim):
    machine.wait_until(f"sudo signgate status --config {PLANT} | grep '1 of 1 devices online'")
    count = len(sim.history)
    publish(machine, "count", count)
    shows(sim, f"Parts {count}")


def edit_plant(machine, expression):
    machine.run(f"sudo sed -i '{expression}' {PLANT}")


@pytest.fixture(scope="module")
def first_sign(tmp_path_factory):
    """Steps 1 to 5 of docs/first-sign.md."""
    with machine_and_sign(tmp_path_factory.mktemp("first")) as (machine, sim):
        install(machine)
        assert machine.service("ActiveState") == "inactive"
        assert re.search(r"address: 1\b", machine.run(SCAN))
        machine.run(HELLO)
        shows(sim, "Hello")
        # On a busy host the emulated adapter is slow, and verify rightly says so.
        advice = machine.run(VERIFY, typed="y\n").split("\n\n# Under ", 1)[-1]
        assert advice.endswith("it needs no keys.") or re.fullmatch(
            r"the bus in the plant file:\s+response_timeout: \S+", advice
        )
        machine.run(ENABLE)
        shows(sim, "Parts --")
        yield machine, sim


def test_the_first_sign_shows_what_is_published(first_sign):
    machine, sim = first_sign
    *publishing, subscribing = PUBLISH.splitlines()
    for command, text in zip(publishing, ["Parts 42", "JAM", "Parts 42"], strict=True):
        machine.run(command)
        shows(sim, text)
    wait_for(lambda: json.loads(machine.run(subscribing))["evidence"] == "confirmed")
    wait_for(lambda: "1 of 1 devices online" in machine.service("StatusText"))


def test_a_reload_with_a_bad_file_fails_and_the_old_file_runs_on(first_sign):
    machine, sim = first_sign
    process = machine.service("MainPID")
    edit_plant(machine, "s/model:/modle:/")
    assert not machine.attempt("sudo systemctl reload signgate")[0]
    wait_for(lambda: re.search(r"plant.yaml:\d+:\d+: .*modle", machine.log()))
    follows_its_plant(machine, sim)
    edit_plant(machine, "s/modle:/model:/")
    machine.run("sudo systemctl reload signgate")
    wait_for(lambda: "reload: done" in machine.log())
    assert machine.service("MainPID") == process


def test_an_adapter_is_found_again_under_a_new_name(first_sign):
    machine, sim = first_sign
    port = machine.run("ls /dev/serial/by-id/*")
    edit_plant(machine, f"s|port: [^ ]*|port: {port}|")
    machine.run("sudo systemctl reload signgate")
    wait_for(lambda: f"{port} is open" in machine.log())
    process, name = machine.service("MainPID"), machine.run(f"realpath {port}")
    # Whoever still has the old port open keeps its name taken.
    holder = machine.start(f"exec sudo sh -c 'exec 3<{name}; touch /run/held; exec sleep 600'")
    machine.wait_until("test -e /run/held")
    machine.unplug()
    wait_for(lambda: "0 of 1 devices online" in machine.service("StatusText"))
    publish(machine, "jam", "ON")
    machine.plug_in()
    assert machine.run(f"realpath {port}") != name
    shows(sim, "JAM")
    publish(machine, "jam", "OFF")
    follows_its_plant(machine, sim)
    assert machine.service("MainPID") == process
    machine.run(f"sudo kill {holder}")


def test_the_watchdog_restarts_a_gateway_that_hangs(first_sign):
    machine, sim = first_sign
    publish(machine, "jam", "ON")
    shows(sim, "JAM")
    process = machine.service("MainPID")
    machine.run(f"sudo kill -STOP {process}")
    sim.order("power sign1 cycle")
    wait_for(lambda: machine.service("MainPID") not in (process, "0"))
    assert "Watchdog timeout" in machine.log()
    shows(sim, "JAM")
    publish(machine, "jam", "OFF")
    follows_its_plant(machine, sim)


def test_a_password_that_only_root_can_read_comes_by_load_credential(first_sign):
    machine, sim = first_sign
    machine.run(
        """
        sudo mosquitto_passwd -c -b /etc/mosquitto/users signgate 'open sesame'
        printf 'per_listener_settings true\\nlistener 1883 127.0.0.1\\nallow_anonymous true
listener 1884 127.0.0.1\\npassword_file /etc/mosquitto/users\\n' |
          sudo tee /etc/mosquitto/conf.d/users.conf
        sudo sed -i '1i per_listener_settings true' /etc/mosquitto/mosquitto.conf
        echo 'open sesame' | sudo install -m 600 /dev/stdin /etc/signgate/mqtt
        printf '[Service]\\nLoadCredential=mqtt:/etc/signgate/mqtt\\n' |
          sudo install -D -m 644 /dev/stdin /etc/systemd/system/signgate.service.d/override.conf
        sudo systemctl daemon-reload
        sudo systemctl restart mosquitto
        """
    )
    edit_plant(machine, r"s/:1883/:1884\n  username: signgate\n  password_credential: mqtt/")
    machine.run("sudo systemctl restart signgate")
    wait_for(lambda: "connected to mqtt://localhost:1884" in machine.log())
    follows_its_plant(machine, sim)
    reloads = machine.log().count("reload: done")
    machine.run("sudo systemctl reload signgate")
    wait_for(lambda: machine.log().count("reload: done") > reloads)
    send(machine, "info")
    assert "sesame" not in machine.log()


def test_a_named_engineer_uploads_a_table_under_the_sandbox(first_sign):
    machine, sim = first_sign
    table = "/etc/signgate/tables/faults.csv"
    machine.run(
        f"""
        sudo cp {PLANT} /tmp/before.yaml
        printf 'bit,text\\n0,Guard\\n' | sudo tee {table}
        printf 'http: {{listen: 8480, users_file: users}}
alarms: {{faults: {{file: {table}, topic: faults, upload: true}}}}\\n' | sudo tee -a {PLANT}
        echo 'open sesame' | sudo signgate user --config {PLANT} add lead --role engineer
        sudo systemctl reload signgate
        """
    )
    wait_for(lambda: "console: at" in machine.log())
    ask = "curl -fsS -u 'lead:open sesame' http://127.0.0.1:8480/api/tables/faults"
    machine.run(f"printf 'bit,text\\n0,Oil\\n' | {ask}/apply --data-binary @-")
    assert "Oil" in machine.run(f"cat {table}")
    machine.run(f"{ask}/previous/apply -d ''")
    assert "Guard" in machine.run(f"cat {table}")
    machine.run(f"sudo cp /tmp/before.yaml {PLANT}; sudo systemctl reload signgate")
    follows_its_plant(machine, sim)


def answered_notices(machine):
    results = re.findall(r"^(\{.*\})\r?$", machine.console.output, re.M)
    return [result["id"] for result in map(json.loads, results) if result["status"] != "rejected"]


@pytest.mark.parametrize("results", [5, 40])
def test_alarms_and_answered_commands_survive_a_power_cut_in_mid_write(first_sign, results):
    machine, sim = first_sign
    machine.run("sync")
    publish(machine, "jam", "ON")
    shows(sim, "JAM")
    # Commands come faster than this disk stores them, so it is always being written.
    # A notice without a name replaces the last one. Those with names must all be kept.
    machine.slow_the_disk(20)
    first = 10000 * results
    machine.start(
        f"""
        mosquitto_sub -t signgate/plant1/sign1/result | sudo tee /dev/ttyS0 >/dev/null &
        for n in $(seq {first} 2 {first + 9999}); do
          printf '{{"id": %d, "name": "n%d", "text": "Later", "from": "2099-01-01"}}\\n' $n $n
          printf '{{"id": %d, "text": "No. %d", "priority": "medium"}}\\n' $((n + 1)) $((n + 1))
          sleep 0.02
        done | mosquitto_pub -q 1 -t signgate/plant1/sign1/cmd/show -l
        """
    )
    wait_for(lambda: len(answered_notices(machine)) >= results, lambda: machine.console.output)
    machine.cut_power()
    answered = answered_notices(machine)
    named = {f"n{number}" for number in answered if number % 2 == 0}
    last_unnamed = max(number for number in answered if number % 2 == 1)

    sim.order("power sign1 cycle")
    shows_nothing = wait_for(lambda: sim.pages["sign1"] != ["JAM"] and len(sim.history))
    machine.boot()
    shows(sim, "JAM")
    assert [pages for _, pages in sim.history[shows_nothing:]] == [["JAM"]]
    publish(machine, "jam", "OFF")
    notice = wait_for(lambda: re.fullmatch(r"No\. (\d+)", "".join(sim.pages["sign1"])))
    assert int(notice[1]) >= last_unnamed
    assert named and named <= set(re.findall(r"\bn\d+\b", send(machine, "notices")))
    assert "damaged" not in machine.run("sudo ls /var/lib/signgate")
    machine.run("mosquitto_pub -q 1 -t signgate/plant1/sign1/cmd/hide -m '{}'")
    follows_its_plant(machine, sim)


@pytest.mark.parametrize("release", RELEASES)
def test_an_upgrade_keeps_the_plant_and_its_state_and_a_purge_leaves_nothing(release, tmp_path):
    with machine_and_sign(tmp_path) as (machine, sim):
        install(machine, release)
        edit_plant(machine, "s/Parts/Made/")
        machine.run(ENABLE)
        shows(sim, "Made --")
        publish(machine, "count", 7)
        shows(sim, "Made 7")
        publish(machine, "jam", "ON")
        shows(sim, "JAM")
        old, before = machine.run("signgate --version"), len(sim.history)

        assert "Unpacking signgate" in machine.run("sudo apt-get install -y ./build/signgate_*.deb")
        new = machine.run("signgate --version")
        assert new != old
        wait_for(lambda: f"version {new.split()[-1]}," in machine.log())
        wait_for(
            lambda: json.loads(machine.run(PUBLISH.splitlines()[-1]))["evidence"] == "confirmed"
        )
        shows(sim, "JAM")
        # An emulated restart may take longer than the 3 s that the sign waits for a heartbeat.
        on_the_way = [pages for _, pages in sim.history[before:]]
        assert on_the_way in ([], [["No Network Activity"], ["JAM"]])
        before = len(sim.history)
        sim.order("power sign1 cycle")
        wait_for(lambda: sim.history[before:])
        shows(sim, "JAM")
        publish(machine, "jam", "OFF")
        shows(sim, "Made 7")

        machine.run("sudo apt-get remove -y signgate")
        assert not machine.attempt("pgrep -x signgate")[0]
        sim.order("power sign1 cycle")
        wait_for(lambda: sim.pages["sign1"] != ["Made 7"])
        machine.run("sudo apt-get install -y ./build/signgate_*.deb")
        shows(sim, "Made 7")

        machine.run("sudo apt-get purge -y signgate")
        assert machine.service("LoadState") == "not-found"
        assert not machine.attempt("pgrep -x signgate")[0]
        assert machine.run("sudo find /etc /usr /var/lib -name '*signgate*'") == ""
