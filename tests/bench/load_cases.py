"""Cases in which the gateway itself is under load."""

import collections
import time

from harness import ROOT, Process, cpu_seconds, packet, resident_mb, wait_for
from stand import CHARACTER, on_last_core, sleep_until, stand
from wire_cases import plant, start_signgate


def values(count, first=0):
    return b"".join(packet(f"v/1/{n % 60}", n // 60 % 60000) for n in range(first, first + count))


def intake(report, _options):
    count = 400_000
    flood = values(count)
    with stand(plant({1: range(60)})) as site:
        bare = site.keep(
            Process(
                [ROOT / "build/bare_subscriber", f"tcp://127.0.0.1:{site.port}"],
                preexec_fn=on_last_core,
            )
        )
        bare.says("ready")
        began = site.publisher.send(flood + packet("end", 1))
        bare.says(f"took {count}")
        ceiling = count / (time.monotonic() - began)

        site.start_gateway(preexec_fn=on_last_core).says("s1: online")
        before = cpu_seconds(site.gateway)
        began = site.publisher.send(flood + packet("sg/s1/cmd/end", "{}"))
        wait_for(lambda: "rejected 'end'" in site.gateway.output, timeout=120)
        rate = count / (time.monotonic() - began)
        cost = (cpu_seconds(site.gateway) - before) / count
        assert "dropped" not in site.gateway.output
        site.tap.holds({(1, n % 60): n // 60 for n in range(count - 60, count)})
        site.tap.shows({"s1": "Running"})
        report(
            "Intake on one core",
            (
                f"{rate:,.0f} values/s at {1e6 * cost:.1f} µs each; a bare Paho subscriber takes"
                f" {ceiling:,.0f}"
            ),
            rate >= min(50_000, 0.95 * ceiling),
        )


def silences(heard):
    """For each frame, the silence before it on its bus."""
    ended = {}
    for at, bus, frame in heard:
        if bus in ended:
            yield frame, at - ended[bus]
        ended[bus] = at + len(frame) * CHARACTER


def flood(report, _options):
    with stand(plant({1: range(60)})) as site:
        start_signgate(site)
        began, memory = time.monotonic(), []
        for tick in range(6000):
            sleep_until(began + tick / 100)
            site.publisher.send(
                values(198, 198 * tick)
                + packet("v/1/0", "bad")
                + packet("sg/s1/cmd/read_queue", "{}")
            )
            if tick in (1000, 5999):
                memory.append(resident_mb(site.gateway))
        last = site.publisher.send(packet("v/1/59", 12345))
        newest = wait_for(
            lambda: [
                write.ended - last for write in site.tap.writes(last) if write.values[-1] == 12345
            ]
        )[0]
        silence = max(gap for _, gap in silences(site.tap.heard(began)))
        site.tap.holds({(1, n): 198 * 6000 // 60 - 1 for n in range(1, 59)})
        report(
            "20,000 messages a second for a minute",
            (
                f"{memory[0]:.1f} MB after 10 s and {memory[1]:.1f} MB at the end; longest silence"
                f" {silence:.2f} s; the last value showed after {newest:.2f} s;"
                f" {len(site.gateway.lines)} log lines"
            ),
            memory[1] < memory[0] + 1 and silence < 0.55,
        )


Scale = collections.namedtuple("Scale", "start cpu memory lateness")


def run_scale(buses, seconds):
    # Read-back keeps a Modbus bus busy, so every other bus is one-way and needs its heartbeat.
    lines = "".join(f'  b{b}: {{port: "@/b{b}"}}\n' for b in range(buses))
    devices = "".join(
        f"  s{b}-{a}: {{bus: b{b}, address: {a}, map: press, protocol:"
        f" {'control' if b % 2 else 'modbus'}}}\n"
        for b in range(buses)
        for a in range(1, 11)
    )
    with stand(
        """
maps:
  press:
    model: inview-p44
    sync_clock: off
    repaint_every: off
    variables: {count: {topic: $(device)/count}, rate: {topic: $(device)/rate}}
    messages:
      run: {text: "Parts {count} at {rate}"}
      jam: {text: JAM, priority: high, when: {topic: $(device)/jam}}
"""
        + f"buses:\n{lines}devices:\n{devices}"
    ) as site:
        began = time.monotonic()
        site.start_gateway().says("connected to")
        start = time.monotonic() - began

        def publish_for(duration):
            origin = time.monotonic()
            for tick in range(int(duration / 2 * buses)):
                sleep_until(origin + 2 * tick / buses)
                site.publisher.send(
                    b"".join(
                        packet(f"s{tick % buses}-{a}/{name}", int(time.monotonic()) % 10000)
                        for a in range(1, 11)
                        for name in ["count", "rate"]
                    )
                )

        publish_for(22)
        began, before = time.monotonic(), cpu_seconds(site.gateway)
        publish_for(seconds)
        cpu = (cpu_seconds(site.gateway) - before) / (time.monotonic() - began)
        heard = site.tap.heard(began)
        assert (
            len({bus for _, bus, frame in heard if frame != b":00\r\n"}) == buses
        ), "a bus carried no values"
        lateness = max(gap - 0.5 for _, gap in silences(heard))
        assert "offline" not in site.gateway.output
        signs = [f"s{b}-{a}" for b in range(buses) for a in range(1, 11)]
        site.publisher.send(
            b"".join(
                packet(f"{sign}/count", n) + packet(f"{sign}/rate", 7)
                for n, sign in enumerate(signs)
            )
        )
        site.tap.shows({sign: f"Parts {n} at 7" for n, sign in enumerate(signs)})
        return Scale(start, cpu, resident_mb(site.gateway, "VmHWM"), lateness)


def scale(report, options):
    base, small, large = (run_scale(buses, options.seconds) for buses in (2, 10, 100))
    for name, result in [("10 buses, 100 signs", small), ("100 buses, 1,000 signs", large)]:
        report(
            name,
            (
                f"on the broker in {result.start:.2f} s; {result.cpu:.1%} of a core;"
                f" {result.memory:.1f} MB; heartbeats up to {1000 * result.lateness:.0f} ms late"
            ),
            result.memory <= 64 and result.lateness <= 0.05,
        )
    growth = [
        large.start / small.start,
        large.cpu / small.cpu,
        (large.memory - base.memory) / 98 / ((small.memory - base.memory) / 8) * 10,
    ]
    report(
        "  growth for 10 times the plant",
        "start {:.1f}, CPU {:.1f}, added memory {:.1f} times".format(*growth),
        max(growth) <= 11,
    )
