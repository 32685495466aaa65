"""Cases in which one busy source could hold up everything else."""

import json
import time
import zlib
from statistics import median

import test_limits
from harness import (
    cpu_seconds,
    field,
    free_port,
    metric,
    packet,
    resident_mb,
    signgate,
    varint,
    wait_for,
)
from stand import sleep_until, stand
from wire_cases import plant, start_signgate

REMOVE = 101  # the register that takes a message off an InView's queue


def thousand_signs(http, description=""):
    lines = "".join(f'  b{b}: {{port: "@/b{b}"}}\n' for b in range(100))
    devices = "".join(
        f"  s{b}-{a}: {{bus: b{b}, address: {a}, map: press}}\n"
        for b in range(100)
        for a in range(1, 11)
    )
    return f"""
http: {{listen: {http}}}
maps:
  press:
    description: "{description}"
    model: inview-p44
    sync_clock: off
    variables: {{count: {{topic: $(device)/count}}}}
    messages:
      run: {{text: "Parts {{count}}"}}
      jam: {{text: JAM, priority: high, when: {{topic: z/+/jam}}}}
buses:
{lines}devices:
{devices}"""


def followers(tap, since, jammed):
    """The alarm goes up by its download."""
    if jammed:
        return {(bus, frame[1:3]) for _, bus, frame in tap.heard(since) if b"JAM" in frame}
    return {(write.bus, write.address) for write in tap.writes(since) if write.first == REMOVE}


def wildcard(report, _options):
    http = free_port()
    with stand(thousand_signs(http)) as site:
        site.start_gateway().says("connected to")
        # Long enough for the start to leave the lag's window.
        time.sleep(66)
        for count, value in enumerate([0, 1, 0], 1):
            sent = site.publisher.send(b"".join(packet(f"z/{n}/jam", value) for n in range(4000)))
            time.sleep(12)
            assert metric(http, "mqtt_received_total") == [4000 * count]
            assert count == 1 or len(followers(site.tap, sent, value)) == 1000, "a sign lags"
        lag, timeouts = metric(http, "loop_lag_seconds")[0], sum(metric(http, "bus_timeouts_total"))
        memory = resident_mb(site.gateway, "VmHWM")
        report(
            "1,000 signs on one wildcard, 4,000 topics in a burst",
            f"lag up to {1000 * lag:.0f} ms; {timeouts:.0f} timeouts; {memory:.1f} MB at its peak",
            lag <= 0.05 and timeouts == 0 and memory <= 64,
        )
        for name, description in [
            ("a reload that changes none of them", ""),
            ("all of them", "New"),
        ]:
            site.reload(thousand_signs(http, description))
            time.sleep(3)
            lag, timeouts = metric(http, "loop_lag_seconds")[0], sum(
                metric(http, "bus_timeouts_total")
            )
            figures = f"lag up to {1000 * lag:.0f} ms; {timeouts:.0f} timeouts"
            report(f"  {name}", figures, timeouts == 0)
        site.tap.shows({f"s{b}-{a}": "Parts --" for b in range(100) for a in range(1, 11)})


def cost_of_batch(tags, seconds):
    """Every tag changes once a second, as Kepware sends them, and has a variable on a sign."""
    http = free_port()
    devices = "".join(
        f"  s{sign}: {{bus: b{sign // 100}, address: {sign % 100 + 1}, model: titan, "
        + "poll_contacts: off, variables: {"
        + ", ".join(
            f'v{n}: {{topic: tags, path: "values[id=Line.Tag{n}].v"}}'
            for n in range(100 * sign, 100 * sign + 100)
        )
        + "}}\n"
        for sign in range(tags // 100)
    )
    buses = '{b0: {port: "@/b0"}, b1: {port: "@/b1"}}'
    with stand(f"http: {{listen: {http}}}\nbuses: {buses}\ndevices:\n{devices}") as site:
        batches = [
            packet(
                "tags",
                json.dumps(
                    {
                        "values": [
                            {
                                "id": f"Line.Tag{n}",
                                "v": n + tick,
                                "q": True,
                                "t": 1_800_000_000_000 + tick,
                            }
                            for n in range(tags)
                        ]
                    },
                    separators=",:",
                ),
            )
            for tick in range(2)
        ]
        site.start_gateway().says("connected to")
        time.sleep(5)

        def cpu_while(sending):
            began, before = time.monotonic(), cpu_seconds(site.gateway)
            for tick in range(seconds):
                site.publisher.send(batches[tick % 2] if sending else b"")
                sleep_until(began + tick + 1)
            return cpu_seconds(site.gateway) - before

        idle, busy = cpu_while(False), cpu_while(True)
        assert sum(metric(http, "device_values_total")) == tags * seconds, "a tag was lost"
        lag, last = metric(http, "loop_lag_seconds")[0], tags - 1
        show = packet(f"sg/s{last // 100}/cmd/show", json.dumps({"markup": f"[{{v{last}}}]"}))
        site.publisher.send(show)
        site.tap.shows({f"s{last // 100}": rf".*\[{last + (seconds - 1) % 2}\].*"})
        return (busy - idle) / seconds, lag


def batches(report, _options):
    # Whole periods of storing, whose cost counts too, as does that of publishing the states.
    # The cost is mostly cache misses, which vary on a shared machine, so the sizes alternate.
    rounds = [(cost_of_batch(2000, 20)[0], *cost_of_batch(20_000, 20)) for _ in range(3)]
    smalls, larges, lags = zip(*rounds)
    small, large, lag = median(smalls), median(larges), max(lags)
    report("A batch of 2,000 tags", f"{1000 * small:.1f} ms of CPU", small <= 0.010)
    report(
        "  of 20,000",
        f"{1000 * large:.0f} ms, {large / small:.1f} times that; lag up to {1000 * lag:.0f} ms",
        large <= 12 * small,
    )


def large_births(report, _options):
    def birth(count, value):
        """Each metric has a name, an alias, the datatype Int32 and a value."""
        return b"".join(
            field(
                2,
                field(1, b"Area/Line/Machine/Tag%d" % n)
                + b"\x10"
                + varint(n)
                + bytes([0x20, 3, 0x50, value]),
            )
            for n in range(count)
        )

    for name, count, pack in [
        ("A Sparkplug birth of 30,000 metrics", 30_000, bytes),
        (
            "  of 400,000, compressed",
            400_000,
            lambda it: field(4, b"SPBV1.0_COMPRESSED") + field(5, zlib.compress(it)),
        ),
    ]:
        http = free_port()
        source = f"sparkplug: G/N, metric: Area/Line/Machine/Tag{count - 1}"
        with stand(
            f"http: {{listen: {http}}}\n" + plant({1: [0]}).replace("topic: v/1/0", source)
        ) as site:
            start_signgate(site)
            for value in range(1, 4):
                sent = site.publisher.send(
                    packet("spBv1.0/G/NBIRTH/N", pack(birth(count, value) + b"\x18\0"))
                )
                shown = wait_for(lambda: [w for w in site.tap.writes(sent) if w.values == [value]])
            site.tap.holds({(1, 0): 3})
            lag = metric(http, "loop_lag_seconds")[0]
            report(
                name,
                f"lag up to {1000 * lag:.0f} ms; on the sign in {shown[0].ended - sent:.2f} s;"
                f" {resident_mb(site.gateway, 'VmHWM'):.1f} MB at its peak",
                lag <= 0.05,
            )


def command_flood(report, options):
    for command in ["read_queue", "show"]:
        with stand(plant({1: [0], 2: [0]})) as site:
            start_signgate(site)
            began, sent = time.monotonic(), []
            for tick in range(100 * options.seconds):
                sleep_until(began + tick / 100)
                site.publisher.send(
                    packet(f"sg/s2/cmd/{command}", tick if command == "show" else "")
                )
                if tick % 13 == 0:
                    sent.append(site.publisher.send(packet("v/1/0", len(sent))))
            site.tap.holds({(1, 0): len(sent) - 1})
            site.tap.shows(
                {"s1": "Running", "s2": (f"{tick}," if command == "show" else "") + "Running"}
            )
            writes = [w for w in site.tap.writes(began) if w.address == 1 and w.first == 0]
            worst = max(
                next(w.ended for w in writes if w.values[0] >= value) - at
                for value, at in enumerate(sent)
            )
            report(
                f"100 `{command}` a second for one sign",
                f"its neighbour's value waited up to {worst:.2f} s",
                worst <= 1,
            )


def oversize_files(report, _options):
    with stand(plant({1: [0]})) as site:
        times = []
        for bomb in test_limits.BOMBS:
            site.write(bomb())
            began = time.monotonic()
            checked = signgate("check", "--config", site.file, preexec_fn=test_limits.cap_memory)
            assert "too large" in checked.stderr
            times.append(time.monotonic() - began)
        report(
            "A plant file past the size limit",
            f"refused within {max(times):.2f} s",
            max(times) <= 1,
        )
