"""The Modbus side against a slave that we did not write."""

import sys
from pathlib import Path

import pytest

from harness import Process, free_port


@pytest.mark.parametrize("link", ["pty", "tcp"])
def test_an_independent_slave_understands_us(site, link):
    where = site.folder / "line" if link == "pty" else free_port()
    slave = site.keep(Process([sys.executable, Path(__file__).with_name("modbus_slave.py"), where]))
    slave.says("ready")
    site.write(
        f"""
buses:
  line:
    port: {where if link == "pty" else f"tcp://127.0.0.1:{where}"}
    response_timeout: 1s
    heartbeat: off  # pymodbus hangs up on the signs' own frames, which are not Modbus
devices:
  sign:
    bus: line
    model: inview-p44
    sync_clock: off
    variables:
      scrap: {{topic: plant/scrap, register: 7}}
"""
    )
    site.start_broker()
    client = site.start_client()
    site.start_gateway()
    client.sees("sg/status", "online")
    client.publish("plant/scrap", "-2")
    slave.says("write 7 [65534]")
    assert client.command("write_variables", first=10, values=[23, 734, 7])["status"] == "confirmed"
    slave.says("write 10 [23, 734, 7]")
    assert client.command("read_variables", first=49, count=2)["data"]["values"] == [0, 4321]
    assert client.command("trigger", slot=99)["status"] == "confirmed"
    slave.says("write 102 [99]")
    assert client.command("read_queue")["data"] == {"slots": [99]}
