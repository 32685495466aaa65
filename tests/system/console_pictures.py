"""Retakes the manual's pictures of the console, from the demo's plant and an invented past.

Usage: /usr/bin/python3 tests/system/console_pictures.py. It needs the test build, and pngquant.
"""

import contextlib
import random
import shutil
import subprocess
import tempfile
from pathlib import Path

from browser import Browser, Console
from harness import ROOT, Site, wait_for
from test_console_report import alarm, at, choose_period, start_after

FAULTS = [row.split(",") for row in (ROOT / "config/faults.csv").read_text().splitlines()[1:]]
CALLS = """alarms:
  calls:
    topic: andon/{station}
    latch: reset
    rows: [{bit: 0, text: Material needed, priority: medium, zone: logistics}]
"""
STOPPED = """      stopped:
        text: "<red>Packing stopped"
        priority: high
        when:
          all:
            - {topic: plant/packing/belt, equals: 0, on_delay: 5min}
            - {not: {topic: plant/packing/mode, equals: 2}}
            - {variable: cases, above: 0}
      changeover:
"""
VALUES = {
    "plant/press1/count": 1221,
    "plant/press1/kpi": '{"oee": 0.884}',
    "plant/press1/jam": "OFF",
    "plant/press1/running": "ON",
    "plant/packing/cases": 6551,
    "plant/packing/mode": 1,
    "plant/packing/belt": 0,
    "plant/door1/pallets": 3,
    "plant/press2/faults": 0b01100,
    "plant/press4/faults": 0b10001,
    "plant/press3/faults": 0b01010,
    "andon/weld3": 1,
}


class DemoSite(Site):
    def write(self, *arguments):
        super().write(*arguments)
        self.file.write_text(self.file.read_text().replace("id: test", "id: demo"))
        (self.folder / "state/test.history.db").rename(self.folder / "state/demo.history.db")


def invented_past():
    dice = random.Random(4)
    events = []
    for rank, (press, bit) in enumerate(
        dice.sample([(p, b) for p in range(1, 5) for b in range(5)], 14)
    ):
        _, text, priority, _ = FAULTS[bit]
        times = 40 // (rank + 1)
        for turn in range(times):
            room = 8 * 3600 / times
            raised = at("06:00") + room * (turn + dice.uniform(0, 0.7))
            lasts = min(dice.uniform(20, 120 + 90 * rank), 0.29 * room)
            answer = lasts * dice.uniform(0.1, 0.6) if dice.random() < 0.85 else None
            name = f"faults/press{press}/{bit}"
            events += alarm(name, text, raised, raised + lasts, answer, priority)
    for raised in range(round(at("10:40")), round(at("10:42")), 9):
        events += alarm("faults/press5/2", "Feeder empty", raised, raised + 2, None, "medium")
    for clock, event in [("08:12", "offline"), ("08:31", "online")]:
        events.append({"at": at(clock), "event": event, "device": "door1"})
    return events


@contextlib.contextmanager
def demo_console():
    with tempfile.TemporaryDirectory() as folder:
        site = DemoSite(Path(folder))
        try:
            console = Console(site, site.keep(Browser()))
            shutil.copy(ROOT / "config/faults.csv", folder)
            plant = (ROOT / "config/demo.yaml").read_text()
            plant = plant[plant.index("buses:") :].replace("alarms:\n", CALLS)
            plant = plant.replace("      changeover:\n", STOPPED).replace(", stale_after: 10s", "")
            plant = plant.replace("file: faults.csv", "file: faults.csv\n    upload: true")
            users = {"shift-lead": "operator"}
            start_after(
                console,
                invented_past(),
                plant,
                http="token: sesame, users_file: users",
                users=users,
            )
            site.sim.order("set plc1 CW3 225")
            for topic, value in VALUES.items():
                site.client.publish(topic, value)
            site.client.publish("andon/weld3", 0)
            console.open("alarms")
            console.browser.click("header [name=sign-in]")
            console.sign_in_as("shift-lead")
            yield console
        finally:
            site.close()


def take(browser, name):
    file = ROOT / f"docs/{name}.png"
    browser.driver.save_screenshot(str(file))
    subprocess.run(
        ["pngquant", "--force", "--strip", "--nofs", "--output", file, "128", file], check=True
    )


def take_all(console, browser):
    browser.devtools("Emulation.setScrollbarsHidden", hidden=True)
    for alarm_id in ["faults/press2/3", "faults/press4/0"]:
        browser.click(f'[data-alarm="{alarm_id}"] [name=ack]')
        browser.reads("by shift-lead", f'[data-alarm="{alarm_id}"]')
    browser.resize(1440, 860)
    take(browser, "console-alarms")

    console.open("device/packing")
    browser.click("[data-message=stopped] summary")
    browser.lights(lambda lit: lit["green"] > 0)
    browser.resize(1440, 760)
    take(browser, "console-why")

    console.open("report")
    choose_period(browser, "Last shift")
    browser.reads("06:00 to")
    browser.resize(1440, 1330)
    take(browser, "console-report")

    console.open("screen/hall")
    wait_for(lambda: console.site.client.state("hall").get("evidence") == "confirmed")
    browser.resize(1440, 870)
    browser.point_at({"x": 0, "y": 0})
    console.open()
    browser.lights(lambda lit: lit["green"] > 0, "[data-device=hall]")
    take(browser, "console")

    browser.become_phone()
    browser.resize(390, 878, mobile=True)
    console.open("alarms")
    browser.reads("Material needed")
    take(browser, "console-phone")


if __name__ == "__main__":
    with demo_console() as demo:
        take_all(demo, demo.browser)
