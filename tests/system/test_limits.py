"""Plant files that would take all memory, and a process that is out of descriptors."""

import resource
import signal
import socket
import time
from pathlib import Path

import pytest

from harness import PRESS, cpu_seconds, signgate, wait_for

BUS = 'buses: {line: {port: "@/line"}}\n'


def aliased_text():
    messages = ", ".join(f"m{n}: {{text: *t}}" for n in range(200))
    return (
        BUS
        + 'x-text: &t "' + "a\\n" * 2000 + '"\n'
        + f"x-device: &d {{bus: line, model: titan, messages: {{{messages}}}}}\n"
        + "devices:\n"
        + "".join(f"  d{n}: *d\n" for n in range(140))
    )  # fmt: skip


def growing_parameters():
    return (
        BUS
        + f"maps:\n  big:\n    model: titan\n    parameters:\n      p: {'x' * 60_000}\n"
        + "".join(f"      p{n}: $(p)\n" for n in range(20_000))
        + "devices: {sign: {bus: line, map: big}}\n"
    )


def repeated_map():
    variables = ", ".join(f"v{n}: {{}}" for n in range(4000))
    return (
        BUS
        + f"maps: {{big: {{bus: line, model: titan, variables: {{{variables}}}}}}}\n"
        + "devices:\n"
        + "".join(f"  d{n}: {{map: big}}\n" for n in range(5000))
    )


def endless_list():
    return BUS + "x-list: [[" + "a," * 8_000_000 + "]]\n"


BOMBS = [aliased_text, growing_parameters, repeated_map, endless_list]


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (512 << 20,) * 2)


@pytest.mark.plain_build
@pytest.mark.parametrize("bomb", BOMBS)
def test_a_file_that_is_too_large_written_out_is_refused_within_512_mib(site, bomb):
    site.write(bomb())
    checked = signgate("check", "--config", site.file, preexec_fn=cap_memory)
    assert checked.returncode == 2
    assert "too large: it takes at most 500000" in checked.stderr


@pytest.mark.plain_build
def test_a_reload_that_is_too_large_leaves_the_old_file_running(site):
    site.write(PRESS)
    site.start_broker()
    client, sim = site.start_client(), site.start_simulator()
    gateway = site.start_gateway(preexec_fn=cap_memory)
    client.sees("sg/status", "online")
    for count, bomb in enumerate(BOMBS, 1):
        site.write(bomb())
        gateway.child.send_signal(signal.SIGHUP)
        gateway.says("too large", count)
        client.publish("plant/count", str(count))
        sim.shows(f"Parts {count}")


@pytest.mark.plain_build
def test_the_status_socket_backs_off_while_it_cannot_accept(site):
    client, _ = site.start(PRESS)
    pid = site.gateway.child.pid
    own = {link.readlink().name for link in Path(f"/proc/{pid}/fd").iterdir()}
    rows = [row.split() for row in Path("/proc/net/unix").read_text().splitlines()]
    name = next(r[7] for r in rows if f"socket:[{r[6]}]" in own and "@signgate" in r[-1])
    limits = resource.prlimit(pid, resource.RLIMIT_NOFILE)
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (3, limits[1]))

    with socket.socket(socket.AF_UNIX) as asker:
        asker.connect("\0" + name[1:])
        began, used = time.monotonic(), cpu_seconds(site.gateway)
        for _ in range(5):
            assert client.command("read_queue")["status"] == "confirmed"
        # A loop that spins takes all the processor that it can get.
        assert cpu_seconds(site.gateway) - used < 0.1 * (time.monotonic() - began)
        resource.prlimit(pid, resource.RLIMIT_NOFILE, limits)
        assert b"devices online" in wait_for(lambda: asker.recv(4096))
