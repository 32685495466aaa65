"""The Debian that scripts/check-boot made, booted under QEMU with no network."""

import base64
import contextlib
import json
import signal
import socket
import subprocess
import time
import uuid

from harness import PATIENCE, ROOT, Process, wait_for

ROOTS = ROOT / "build/roots"


class Channel:
    """QEMU's monitor or its agent in the guest: both speak lines of JSON."""

    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        wait_for(lambda: self.socket.connect_ex(str(path)) == 0, path)
        self.socket.settimeout(PATIENCE)
        self.file = self.socket.makefile("rb")

    def call(self, command, **arguments):
        request = {"execute": command, "arguments": arguments, "id": uuid.uuid4().hex}
        self.socket.sendall(json.dumps(request).encode() + b"\n")
        while (reply := json.loads(self.file.readline())).get("id") != request["id"]:
            pass
        assert "error" not in reply, reply
        return reply["return"]


class Machine:
    """Its disk is a copy of its own, and its FTDI adapter leads to a port on loopback."""

    def __init__(self, folder, sign_port):
        self.folder = folder
        self.sign_port = sign_port
        self.adapters = 0
        disk = ["-f", "qcow2", "-F", "raw", "-b", ROOTS / "boot.img", folder / "disk"]
        subprocess.run(["qemu-img", "create", "-q", *disk], check=True)
        self.boot()

    def boot(self):
        options = {
            "-accel": "tcg",
            "-m": "1024",
            "-nic": "none",
            "-display": "none",
            "-serial": "stdio",
            "-kernel": next(ROOTS.glob("boot/boot/vmlinuz-*")),
            "-initrd": next(ROOTS.glob("boot/boot/initrd.img-*")),
            "-append": "root=/dev/vda rw console=ttyS0 quiet systemd.getty_auto=no",
            "-drive": f"file={self.folder}/disk,if=virtio",
            "-qmp": f"unix:{self.folder}/monitor,server=on,wait=off",
            "-chardev": f"socket,id=agent,path={self.folder}/agent,server=on,wait=off",
        }
        devices = [
            "qemu-xhci",
            "virtio-serial",
            "virtserialport,chardev=agent,name=org.qemu.guest_agent.0",
        ]
        self.console = Process(
            ["qemu-system-x86_64"]
            + [part for option in options.items() for part in option]
            + [part for device in devices for part in ["-device", device]]
            + ["-chardev", f"socket,id=sign,host=127.0.0.1,port={self.sign_port},nodelay=on"]
        )
        self.monitor = Channel(self.folder / "monitor")
        self.monitor.call("qmp_capabilities")
        self.agent = Channel(self.folder / "agent")
        self.run("systemctl is-system-running --wait")
        self.plug_in()

    def plug_in(self):
        self.adapters += 1
        adapter = {"id": f"adapter{self.adapters}", "chardev": "sign", "serial": "SIGN1"}
        self.monitor.call("device_add", driver="usb-serial", **adapter)
        self.wait_until("ls /dev/serial/by-id/*SIGN1*")

    def unplug(self):
        self.monitor.call("device_del", id=f"adapter{self.adapters}")
        self.wait_until("! ls /dev/serial/by-id/*SIGN1*")

    def slow_the_disk(self, writes_a_second):
        limits = dict.fromkeys(["bps", "bps_rd", "bps_wr", "iops", "iops_rd"], 0)
        self.monitor.call(
            "block_set_io_throttle", device="virtio0", iops_wr=writes_a_second, **limits
        )

    def start(self, script, typed=""):
        """As a user who may sudo, in the folder that has the packages."""
        shell = ["sh", "-ec", f"exec 2>&1; cd /srv/signgate\n{script}"]
        arguments = {
            "path": "/usr/sbin/runuser",
            "arg": ["-u", "engineer", "--", *shell],
            "input-data": base64.b64encode((typed or "\n").encode()).decode(),
            "capture-output": True,
        }
        return self.agent.call("guest-exec", **arguments)["pid"]

    def attempt(self, script, typed=""):
        """Returns whether it worked, and its output."""
        pid = self.start(script, typed)

        def outcome():
            time.sleep(0.2)  # each question costs the emulated processor
            status = self.agent.call("guest-exec-status", pid=pid)
            return status if status["exited"] else None

        status = wait_for(outcome, script, timeout=5 * PATIENCE)
        return status.get("exitcode") == 0, base64.b64decode(status.get("out-data", "")).decode()

    def run(self, script, typed=""):
        worked, output = self.attempt(script, typed)
        assert worked, f"{script}\n{output}"
        return output.strip()

    def wait_until(self, script):
        wait_for(lambda: self.attempt(script)[0], script)

    def service(self, name):
        return self.run(f"systemctl show --value --property {name} signgate")

    def log(self):
        return self.run("sudo journalctl --unit signgate --output short-monotonic --no-pager")

    def cut_power(self):
        self.console.stop(signal.SIGKILL)

    def stop(self):
        with contextlib.suppress(OSError, ValueError):
            print(self.log())
        self.cut_power()
