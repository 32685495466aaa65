"""Production boards, on which something changes every second without any message."""

import time

from harness import cpu_seconds, free_port, metric, packet, resident_mb
from stand import sleep_until, stand

BOARD = """
schedules:
  shift: {times: ["06:00-14:00", "14:00-22:00", "22:00-06:00"]}
maps:
  board:
    model: inview-p44
    variables:
      total: {topic: $(device)/total}
      down: {since: {topic: $(device)/stopped}, format: "m:ss"}
      goal: {expr: "900 * shift.elapsed / shift.length", decimals: 0}
      eff: {expr: "100 * total / max(goal, 1)", decimals: 0}
      gap: {expr: "total - goal", decimals: 0}
      up: {expr: "100 * (1 - down / max(shift.elapsed, 1))", decimals: 0}
      rate: {expr: "total / max(shift.elapsed - down, 1) * 1h", decimals: 0}
    messages:
      run: {text: "Down {down} goal {goal}"}
"""


def boards(report, options):
    http = free_port()
    lines = "".join(f'  b{b}: {{port: "@/b{b}"}}\n' for b in range(100))
    signs = [(b, a) for b in range(100) for a in range(1, 11)]
    devices = "".join(f"  s{b}-{a}: {{bus: b{b}, address: {a}, map: board}}\n" for b, a in signs)
    with stand(f"http: {{listen: {http}}}{BOARD}buses:\n{lines}devices:\n{devices}") as site:
        site.start_gateway().says("connected to")
        # Each timer ticks at a moment of its own.
        origin = time.monotonic()
        for count, (b, a) in enumerate(signs):
            sleep_until(origin + count * 0.0037)
            site.publisher.send(packet(f"s{b}-{a}/total", 400) + packet(f"s{b}-{a}/stopped", 1))
        time.sleep(20)
        began, before = time.monotonic(), cpu_seconds(site.gateway)
        time.sleep(options.seconds)
        seconds = time.monotonic() - began
        cpu = (cpu_seconds(site.gateway) - before) / seconds
        writes = site.tap.writes(began)
        downloads = sum(b"\x02A" in frame for _, _, frame in site.tap.heard(began))
        assert len({(write.bus, write.address) for write in writes}) == 1000, "a sign stood still"
        site.publisher.send(b"".join(packet(f"s{b}-{a}/stopped", 0) for b, a in signs))
        now = time.localtime()
        goal = round(900 * ((now.tm_hour + 2) % 8 + now.tm_min / 60) / 8)
        goals = "|".join(str((goal + ahead) % 901) for ahead in range(-1, 5))
        site.tap.shows({f"s{b}-{a}": f"Down 0:00 goal ({goals})" for b, a in signs})
        timeouts = sum(metric(http, "bus_timeouts_total"))
        memory = resident_mb(site.gateway, "VmHWM")
        keeps_up = downloads == timeouts == 0 and len(writes) >= 900 * seconds
        report(
            "1,000 signs, each with a ticking timer and five expressions",
            f"{cpu:.1%} of a core; {len(writes) / seconds / 1000:.2f} writes a second for each;"
            f" {downloads} downloads; {timeouts:.0f} timeouts;"
            f" {memory:.1f} MB",
            cpu <= 0.25 and memory <= 64 and keeps_up,
        )
