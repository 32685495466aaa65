"""The container image and the compose file. scripts/check-docker runs this."""

import json
import re
import subprocess

import pytest
import yaml

from harness import ROOT, Process, free_port, wait_for

COMPOSE = (ROOT / "docker/compose.yaml").read_text()


def buildah(*arguments):
    return subprocess.run(["buildah", *arguments], capture_output=True, text=True, timeout=300)


def services_of(compose):
    command = ["docker-compose", "--project-directory", ROOT / "docker", "--file", "-", "config"]
    checked = subprocess.run(command, input=compose, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr
    return yaml.safe_load(checked.stdout)["services"]


class Container:
    """It shares the host's loopback."""

    def __init__(self, site):
        self.site = site
        self.volumes = [f"{site.file}:/etc/signgate/plant.yaml:ro"]
        self.name = buildah("from", "--pull-never", "signgate").stdout.strip()
        self.image = json.loads(buildah("inspect", "signgate").stdout)["Docker"]["config"]

    def command(self, words):
        volumes = [f"--volume={volume}" for volume in self.volumes]
        return ["run", "--cap-drop", "ALL", *volumes, self.name, "--", *words]

    def start(self, arguments):
        command = self.command(self.image["Entrypoint"] + arguments)
        return self.site.keep(Process(["buildah", *command]))

    def run(self, *words):
        return buildah(*self.command(words))

    def is_healthy(self):
        kind, *words = self.image["Healthcheck"]["Test"]
        assert kind == "CMD"
        return self.run(*words).returncode == 0

    def stop(self):
        buildah("rm", self.name)


@pytest.fixture
def container(site):
    """The compose file's plant, with its hosts on loopback."""
    plant = (ROOT / "docker/plant.yaml").read_text()
    plant = re.sub(r"signs:\d+", lambda _: f"127.0.0.1:{free_port()}", plant)
    site.file.write_text(plant.replace("broker:1883", f"127.0.0.1:{site.port}"))
    return site.keep(Container(site))


def test_the_image_runs_the_gateway_as_its_own_user_and_knows_its_health(site, container):
    assert container.run("id", "-un").stdout == "signgate\n"
    assert not container.is_healthy()
    site.start_broker()
    client = site.start_client()
    signs = container.start(["sim", "--config", "/etc/signgate/plant.yaml"])
    signs.says("press2")  # it draws only once it listens
    gateway = container.start(container.image["Cmd"])
    client.sees("signgate/plant1/status", "online")
    wait_for(container.is_healthy)
    for press in ["press1", "press2"]:
        client.publish(f"plant/{press}/count", 42)
        signs.says(f"{press}: Parts 42")
    assert "error" not in gateway.output
    gateway.stop()
    client.sees("signgate/plant1/status", "offline")
    assert not container.is_healthy()


def test_the_container_takes_the_time_zone_of_its_host_unless_tz_names_another(container):
    def zone(*environment):
        return container.run("env", *environment, "date", "+%Z").stdout.strip()

    assert zone() == "UTC"
    assert "/etc/localtime:/etc/localtime:ro" in services_of(COMPOSE)["gateway"]["volumes"]
    container.volumes.append("/usr/share/zoneinfo/Asia/Tokyo:/etc/localtime:ro")
    assert zone() == "JST"
    assert zone("TZ=Etc/UTC") == "UTC"


def test_the_compose_file_is_valid_as_it_stands_and_as_its_comment_would_have_it():
    assert set(services_of(COMPOSE)) == {"broker", "gateway", "signs"}
    edited = re.sub(r"^  signs:\n(    .*\n)+", "", COMPOSE, flags=re.M).replace(
        ", signs]", "]\n    devices: [/dev/ttyUSB0]"
    )
    restarts = {name: service.get("restart") for name, service in services_of(edited).items()}
    assert restarts == {"broker": "unless-stopped", "gateway": "unless-stopped"}
