"""What the gateway writes to its disk, which on a memory card is wear."""

import time
from pathlib import Path

from harness import packet
from stand import sleep_until, stand

SIGN = 'buses: {line: {port: "@/line"}}\ndevices:\n  sign: {bus: line, model: inview-p44, %s}\n'


def bytes_written(process):
    """As the kernel counts them for the disk: in whole pages."""
    lines = Path(f"/proc/{process.child.pid}/io").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("write_bytes"))


def counters(report, options):
    variables = "".join(
        f"  total{n}: {{topic: plc/line{n}/total}}\n"
        f"  made{n}: {{rise: total{n}, reset: {{schedule: shift}}}}\n"
        for n in range(10)
    )
    plant = 'schedules: {shift: {times: ["06:00-14:00", "14:00-22:00", "22:00-06:00"]}}\n'
    plant += f"variables:\n{variables}" + SIGN % 'messages: {run: {text: "{made0} {made9}"}}'
    with stand(plant) as site:
        site.start_gateway().says("connected to")
        origin, warm_up, seconds = time.monotonic(), 20, 12 * options.seconds
        for tick in range(2 * (warm_up + seconds)):
            if tick == 2 * warm_up:
                before = bytes_written(site.gateway)
            for n in range(10):
                sleep_until(origin + tick / 2 + n / 20)
                site.publisher.send(packet(f"plc/line{n}/total", 123_456 + tick))
        written = bytes_written(site.gateway) - before
        assert written > 0, "the temporary folder is on no disk"
        site.tap.shows({"sign": r"\d+ \d+"})
        per_day = written / seconds * 86400 / 1e6
        report("Ten counters at 2 Hz", f"{per_day:.0f} MB written a day", per_day <= 120)


def notices(report, _options):
    with stand(SIGN % "messages: {run: {text: Run}}") as site:
        client = site.start_client()
        site.start_gateway().says("connected to")
        marks = [bytes_written(site.gateway)]
        for first in [0, 500]:
            for number in range(first, first + 500):
                client.command("show", name=f"n{number}", text="Later", **{"from": "2100-01-01"})
            marks.append(bytes_written(site.gateway))
        early, late = (marks[1] - marks[0]) / 1e6, (marks[2] - marks[1]) / 1e6
        report(
            "1,000 notices, one by one",
            f"{early:.1f} MB written for the first 500, and {late:.1f} MB for the rest",
            late <= 1.25 * early,
        )
