"""Cases in which Node-RED does the same job in the same run."""

import random
import statistics
import time

import node_red
from harness import packet
from stand import CHARACTER, exchange_time, percentile, stand
from wire_cases import (
    EIGHT,
    RATE,
    SIXTY,
    check_contents,
    every_register,
    offer,
    plant,
    run_load,
    start_signgate,
)

SHORT_READ = (17 + 15) * CHARACTER + 0.002  # of one register, with the turnaround


def one_sign(report, options):
    limit = 60 / exchange_time(60)
    result = run_load({1: range(60)}, SIXTY, options.seconds)
    report(
        "60 values at 5 Hz, one sign",
        f"{result.rate:.1f}/s of {limit:.1f} ({result.rate / limit:.1%}); {result.memory:.1f} MB",
        result.rate >= 0.95 * limit,
    )
    report("  longest that a value waited", f"{result.lag:.2f} s", result.lag <= 0.8)
    report("  oldest value on the sign", f"{result.age:.2f} s", result.age <= 0.8)
    capped = run_load({1: range(60)}, SIXTY, options.seconds, "max_frame_time: 185ms")
    report(
        "  with max_frame_time: 185ms",
        f"{capped.rate:.1f}/s ({capped.rate / limit:.1%}); oldest {capped.age:.2f} s",
    )
    if options.node_red:
        peer = run_load({1: range(60)}, SIXTY, options.seconds, peer=True)
        report(
            "  Node-RED",
            f"{peer.rate:.1f}/s ({peer.rate / limit:.1%}); oldest {peer.age:.2f} s;"
            f" {peer.memory:.0f} MB. signgate has {result.rate / peer.rate:.1%} of that rate, in"
            f" 1/{peer.memory / result.memory:.1f} of the memory",
            result.rate >= 0.985 * peer.rate,
        )


def dead_signs(report, options):
    live = {address: EIGHT[address] for address in range(1, 6)}
    for peer in [False] + [True] * options.node_red:
        alone = run_load(live, every_register(live), options.seconds, peer=peer)
        beside = run_load(EIGHT, every_register(EIGHT), options.seconds, dead=[6, 7, 8], peer=peer)
        report(
            "  Node-RED" if peer else "8 signs, of which 3 are dead",
            f"the live ones get {beside.rate:.0f}/s, {beside.rate / alone.rate:.1%} of their rate"
            " alone",
            None if peer else beside.rate >= 0.95 * alone.rate,
        )


def shared_values(report, options):
    def rate(keys="", peer=False):
        owned = {address: range(20) for address in range(1, 9)}
        return run_load(owned, SIXTY[:20], options.seconds, keys, shared=True, peer=peer).rate

    each, together = rate(), rate("all_listed: true")
    report(
        "20 values shared by 8 signs",
        f"{each:.0f}/s, and {together:.0f}/s with all_listed ({together / each:.1f} times)",
        together >= 0.95 * 8 * 20 * RATE,
    )
    if options.node_red:
        peers = rate(peer=True)
        report(
            "  Node-RED, to each sign in turn", f"{peers:.0f}/s; signgate has {each / peers:.1%}"
        )


def recovery(site, changing, moment):
    """From a power loss until the sign is loaded with its text, and with its last register."""
    site.publisher.send(b"".join(packet(f"v/1/{n}", 1) for n in range(60)))
    published = {}

    def let_pass(seconds):
        if changing:
            published.update(offer(site, changing, seconds)[1])
        else:
            time.sleep(seconds)

    let_pass(moment)
    lost = time.monotonic()
    site.tap.tell("power s1 cycle")
    let_pass(8)
    texts = [
        at + len(frame) * CHARACTER for at, _, frame in site.tap.heard(lost) if b"Running" in frame
    ]
    values = [w.ended for w in site.tap.writes(lost) if w.first <= 59 < w.first + len(w.values)]
    return [min(times, default=float("inf")) - lost for times in (texts, values)], published


def power_loss(report, options):
    def spoken(seconds):
        return f"within {seconds:.1f} s" if seconds < float("inf") else "not in 8 s"

    for name, changing in [("under that load", SIXTY), ("while no value changes", [])]:
        with stand(plant({1: range(60)})) as site:
            start_signgate(site)
            runs = [recovery(site, changing, 1 + 0.6 * step) for step in range(6)]
            check_contents(site, {1: range(60)}, runs[-1][1] or dict.fromkeys(SIXTY, [0, 0]))
        text, values = map(max, zip(*(times for times, _ in runs)))
        report(
            f"A power loss {name}",
            f"the text is back {spoken(text)}, the values {spoken(values)}",
            max(text, values) <= 5,
        )
        if options.node_red:
            with stand(plant({1: range(60)})) as site:
                node_red.start_for_newest_values(site, {1: range(60)})
                (_, values), published = recovery(site, changing, 1)
                if changing:
                    check_contents(site, [1], published, text=None)
            report("  Node-RED, which loads no texts", f"the values are back {spoken(values)}")


def delays(site, count, pause):
    sent, first = [], 1000 * int(pause) + 1
    for value in range(first, first + count):
        time.sleep(pause + random.random() * 0.05)
        sent.append(site.publisher.send(packet("v/1/0", value)))
    site.tap.holds({(1, 0): first + count - 1})
    writes = [write for write in site.tap.writes(sent[0]) if write.first == 0]
    return [1000 * (next(write.began for write in writes if write.began > at) - at) for at in sent]


def latency(report, options):
    def measure(start, text):
        with stand(plant({1: [0]})) as site:
            start(site)
            busy, quiet = delays(site, 600, 0.06), delays(site, 15, 2.5)
            site.tap.shows({"s1": text})
        median, p99 = statistics.median(busy), percentile(busy, 0.99)
        figures = (
            f"median {median:.2f} ms, p99 {p99:.1f} ms; after quiet:"
            f" median {statistics.median(quiet):.2f} ms, worst {max(quiet):.0f} ms"
        )
        return median, p99, figures

    median, p99, figures = measure(start_signgate, "Running")
    report("Publish to first byte", figures, p99 <= 1000 * SHORT_READ)
    if options.node_red:
        peers_median, _, figures = measure(node_red.start_for_each_value, "")
        report("  Node-RED", figures, median <= peers_median)
