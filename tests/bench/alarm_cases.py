"""A large alarm table on many signs."""

import json
import tempfile
import time
from pathlib import Path

from harness import free_port, metric, packet, resident_mb, signgate
from stand import CHARACTER, sleep_until, stand

WORDS, BUSES, SIGNS = 625, 20, 10


def plant(http, table):
    """10,000 rows. Every sign lists all of them, which is the most work."""
    rows = "".join(
        f"w/{w},{b},Fault {w}.{b} on the main drive,zone{w % 50}\n"
        for w in range(WORDS)
        for b in range(16)
    )
    table.write_text("topic,bit,text,zone\n" + rows)
    messages = '{run: {text: Run}, faults: {each: faults, text: "{text} {age}"}}'
    return (
        f"http: {{listen: {http}}}\nalarms: {{faults: {{file: {table}}}}}\nbuses:\n"
        + "".join(f'  b{b}: {{port: "@/b{b}"}}\n' for b in range(BUSES))
        + "devices:\n"
        + "".join(
            f"  s{b}-{a}: {{bus: b{b}, address: {a}, model: inview-p44, messages: {messages}}}\n"
            for b in range(BUSES)
            for a in range(1, SIGNS + 1)
        )
    )


def first_sign_has(site, words, since):
    """When the first download with these words was through."""
    return min(
        at + len(frame) * CHARACTER for at, _, frame in site.tap.heard(since) if words in frame
    )


def alarm_table(report, _options):
    http = free_port()
    with tempfile.TemporaryDirectory() as folder, stand(plant(http, Path(folder, "t.csv"))) as site:
        began = time.monotonic()
        site.start_gateway().says("connected to")
        loaded = time.monotonic() - began
        # Long enough for the start to leave the lag's window.
        time.sleep(66)
        delays = []
        for word in range(5):
            sent = site.publisher.send(packet(f"w/{word}", 1))
            time.sleep(8.3)
            delays.append(first_sign_has(site, b"Fault %d.0" % word, sent) - sent)
            site.publisher.send(packet(f"w/{word}", 0))
            time.sleep(4)
        began = time.monotonic()
        for alarm in range(1000):
            sleep_until(began + alarm / 1000)
            site.publisher.send(packet(f"w/{100 + alarm % 500}", 1 if alarm < 500 else 3))
        time.sleep(30)
        active = sum(metric(http, "alarms_active"))
        for word in range(500):
            site.publisher.send(packet(f"w/{100 + word}", 0))
        time.sleep(10)
        lag, memory = metric(http, "loop_lag_seconds")[0], resident_mb(site.gateway, "VmHWM")
        site.tap.shows({f"s{b}-{a}": "Run" for b in range(BUSES) for a in range(1, SIGNS + 1)})
        lines = signgate("history", "--config", site.file, "--json").stdout.splitlines()
        raised = sum(json.loads(line)["event"] == "raised" for line in lines) - len(delays)
        report(
            "10,000 rows and 200 signs",
            f"on the broker in {loaded:.2f} s; {memory:.1f} MB at its peak",
            loaded <= 1 and memory <= 64,
        )
        report(
            "  a single alarm",
            f"on an idle sign within {1000 * max(delays):.0f} ms",
            max(delays) <= 0.15,
        )
        report(
            "  a storm of 1,000 alarms in a second",
            f"{active:.0f} active and {raised} in the history; lag up to {1000 * lag:.0f} ms",
            active == raised == 1000 and lag <= 0.05,
        )
