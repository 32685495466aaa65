"""Cases in which the wire is the bottleneck."""

import collections
import random
import time

import node_red
from harness import cpu_seconds, packet, resident_mb
from stand import CHARACTER, least_round_time, sleep_until, stand

RATE = 5
WARM_UP = 4
ADD = 100  # the register that queues a message


def plant(owned, bus_keys="", shared=False):
    """`owned` has each address's registers. Variable n of sign a listens to v/a/n."""
    devices = ""
    for address, registers in owned.items():
        variables = ", ".join(
            f"v{n}: {{topic: v/{1 if shared else address}/{n}, register: {n}}}" for n in registers
        )
        devices += (
            f"  s{address}: {{bus: line, model: inview-p44, address: {address}, sync_clock: off,"
            f" variables: {{{variables}}}, messages: {{run: {{text: Running}}, jam: {{text: JAM,"
            " slot: 45, priority: high, when: {topic: alarm}}}}\n"
        )
    return f'buses:\n  line: {{port: "@/line", {bus_keys}}}\ndevices:\n{devices}'


def start_signgate(site):
    site.start_gateway().says("connected to")
    # Until the downloads have ended.
    for _ in range(200):
        time.sleep(0.1)
        if (
            site.tap.heard()
            and not any(
                b"010064" in frame for _, _, frame in site.tap.heard(time.monotonic() - 1.5)
            )
            and site.tap.writes()
        ):
            return


def offer(site, changing, seconds, alarm_times=()):
    """Publishes each register's count of updates, evenly spread. Returns their times."""
    published = collections.defaultdict(list)
    alarms, due = [], list(alarm_times)
    began = time.monotonic()
    for tick in range(int(seconds * RATE * len(changing))):
        sleep_until(began + tick / RATE / len(changing))
        address, register = key = changing[tick % len(changing)]
        published[key].append(
            site.publisher.send(packet(f"v/{address}/{register}", len(published[key])))
        )
        if due and time.monotonic() - began >= due[0]:
            due.pop(0)
            alarms.append(site.publisher.send(packet("alarm", 1 - len(alarms) % 2)))
    return began, published, alarms[::2]


Carried = collections.namedtuple("Carried", "rate lag age slowest memory")


def carried(site, began, published, seconds, signs=None):
    """New values a second; the longest wait for a value or a newer one; the oldest on a sign."""
    landed = collections.defaultdict(list)
    for write in site.tap.writes(began):
        for address in signs if write.address == 255 else [write.address]:
            for register, value in enumerate(write.values, write.first):
                history = landed[address, register]
                if (1 if signs else address, register) in published and (
                    not history or value > history[-1][1]
                ):
                    history.append((write.ended, value))
    rates, lags, ages = [], [], []
    for (address, register), history in landed.items():
        history = [entry for entry in history if began + WARM_UP <= entry[0] <= began + seconds]
        times = published.get((1 if signs else address, register))
        if len(history) > 1:
            turn = max(b[0] - a[0] for a, b in zip(history, history[1:]))
            # A register that falls silent at either end of the window must lose by it.
            span = max(history[-1][0] - history[0][0], seconds - WARM_UP - 2 * turn)
            rates.append((len(history) - 1) / span)
            ages.append(began + seconds - times[history[-1][1]])
            lags += [
                until - times[value + 1] for (_, value), (until, _) in zip(history, history[1:])
            ]
            ages += [until - times[value] for (_, value), (until, _) in zip(history, history[1:])]
    assert len(rates) == len(published) * len(signs or [1]), "a register starved"
    memory = resident_mb(site.gateway, "VmHWM")
    return Carried(sum(rates), max(lags), max(ages), min(rates), memory)


def check_contents(site, signs, published, shared=False, text="Running"):
    """Each register ends with its last count of updates."""
    site.tap.holds(
        {
            (address, register): len(times) - 1
            for (source, register), times in published.items()
            for address in (signs if shared else [source])
        }
    )
    if text:
        site.tap.shows({f"s{address}": text for address in signs})


def run_load(owned, changing, seconds, bus_keys="", dead=(), shared=False, peer=False):
    with stand(plant(owned, bus_keys, shared)) as site:
        for address in dead:
            site.tap.tell(f"power s{address} off")
        if peer:
            node_red.start_for_newest_values(site, owned, shared)
        else:
            start_signgate(site)
        site.publisher.send(b"".join(packet(f"v/{a}/{n}", 0) for a in owned for n in owned[a]))
        began, published, _ = offer(site, changing, seconds)
        live = {key: times for key, times in published.items() if key[0] not in dead}
        check_contents(site, set(owned) - set(dead), live, shared, None if peer else "Running")
        return carried(site, began, live, seconds, list(owned) if shared else None)


SIXTY = [(1, n) for n in range(60)]


def first_showing(site, since):
    """The end of the alarm's download, or of the frame that queues it once it is loaded."""
    return next(
        at + len(frame) * CHARACTER
        for at, _, frame in site.tap.heard(since)
        if b"JAM" in frame or frame.startswith(b":010600%02X" % ADD)
    )


def alarm(report, options):
    for keys in ["", "max_frame_time: 100ms"]:
        with stand(plant({1: range(60)}, keys)) as site:
            start_signgate(site)
            changes = [2 + 0.71 * n for n in range(int((options.seconds - 3) / 0.71))]
            began, published, alarms = offer(site, SIXTY, options.seconds, changes)
            check_contents(
                site, [1], published, text="JAM,Running" if len(changes) % 2 else "Running"
            )
            shown = [first_showing(site, at) for at in alarms]
            # A frame that starts within 2 ms of the publish was chosen before the alarm came.
            between = [
                sum(
                    at + 0.002 < write.began < up
                    for write in site.tap.writes(at)
                    if write.first != ADD
                )
                for at, up in zip(alarms, shown)
            ]
            worst = max(up - at for at, up in zip(alarms, shown))
            report(
                "  with " + keys if keys else "An alarm during that load",
                (
                    f"before any further value in {between.count(0)} of {len(alarms)};"
                    " on the sign within"
                    f" {1000 * worst:.0f} ms"
                ),
                not any(between),
            )


EIGHT = {address: range(8 if address <= 4 else 7) for address in range(1, 9)}


def every_register(owned):
    return [(address, n) for address in owned for n in owned[address]]


def spread(report, options):
    scattered = sorted(random.Random(1).sample(range(99), 60))
    for name, owned, changing, bridge in [
        ("The same load over 8 signs", EIGHT, EIGHT, False),
        ("Scattered among the gateway's registers", {1: range(99)}, {1: scattered}, True),
        ("Scattered among others' registers", {1: scattered}, {1: scattered}, False),
    ]:
        limit = 60 / sum(least_round_time(registers, bridge) for registers in changing.values())
        result = run_load(owned, every_register(changing), options.seconds)
        report(
            name,
            (
                f"{result.rate:.1f}/s of {limit:.1f} ({result.rate / limit:.1%}); the slowest value"
                f" gets {result.slowest / (result.rate / 60):.0%} of the mean"
            ),
            result.rate >= 0.9 * limit and result.slowest >= 0.9 * result.rate / 60,
        )


def alpha2(report, options):
    points = ", ".join(f"p{n}: {{address: CW{n}}}" for n in range(1, 101))
    with stand(
        'buses:\n  line: {port: "@/line"}\ndevices:\n  plc: {bus: line, model:'
        f" mitsubishi-alpha2, points: {{{points}}}}}\n"
    ) as site:
        site.start_gateway().says("plc: online")
        time.sleep(3)
        began = time.monotonic()
        time.sleep(10)
        counts = [frame[5] for at, _, frame in site.tap.heard(began) if at < began + 10]
        rounds = {frame for at, _, frame in site.tap.heard(began)}
        assert sum(frame[5] for frame in rounds) == 100, "the frames do not make up one round"
        site.tap.tell("set plc CW100 1234")
        site.start_client().sees("sg/plc/point/p100", "1234")
        frames = len(counts) / (sum(counts) / 100)
        report(
            "α2, 100 points",
            f"{frames:.2f} frames a round; at 82 reads a frame the fewest is 2",
            round(frames, 1) <= 2,
        )


def idle(report, options):
    with stand(plant({1: range(60)})) as site:
        start_signgate(site)
        published = offer(site, SIXTY, 3)[1]
        time.sleep(2)
        before = cpu_seconds(site.gateway)
        time.sleep(options.seconds)
        share, memory = (cpu_seconds(site.gateway) - before) / options.seconds, resident_mb(
            site.gateway, "VmHWM"
        )
        check_contents(site, [1], published)
        report(
            "One bus",
            f"{memory:.1f} MB at its peak; {share:.2%} of a core when idle",
            memory <= 20 and share < 0.005,
        )
