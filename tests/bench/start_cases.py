"""Cases in which the signs' own upkeep could hold up what they are there for."""

import time

from harness import packet
from stand import CHARACTER, sleep_until, stand

SIGNS = range(1, 9)
ALARM_SLOT = 45


def eight_signs():
    return 'buses:\n  line: {port: "@/line"}\ndevices:\n' + "".join(
        f"  s{a}: {{bus: line, model: inview-p44, address: {a}, sync_clock: 24h, variables: {{v:"
        " {topic: v, register: 0}}, messages: {run: {text: 'Parts {v}'}, jam: {text: JAM, slot:"
        f" {ALARM_SLOT}, priority: high, when: {{topic: jam/{a}}}}}}}}}\n"
        for a in SIGNS
    )


def downloads(site, address):
    """When each text was through, and whether it was the alarm's."""
    return [
        (at + len(frame) * CHARACTER, b"JAM" in frame)
        for at, _, frame in site.tap.heard()
        if frame.startswith(b":%02X010064" % address) and b"\x02A" in frame
    ]


def cold_start(address, delay, seconds):
    """One sign's alarm comes `delay` after its first text. Returns its wait, and the values'."""
    with stand(eight_signs()) as site:
        site.publisher.send(bytes([0x31]) + packet("v", 0)[1:])  # retained
        site.start_gateway()
        began, count, due, raised = time.monotonic(), 0, None, None
        while (now := time.monotonic()) < began + seconds:
            if now >= began + count + 1:
                count += 1
                site.publisher.send(packet("v", count))
            if due is None and (texts := downloads(site, address)):
                due = texts[0][0] + delay
            if due and not raised and now >= due:
                raised = site.publisher.send(packet(f"jam/{address}", 1))
            sleep_until(now + 0.02)
        # A sign with an alarm puts its own off.
        dates = sum(b"\x02E;" in frame for _, _, frame in site.tap.heard())
        assert dates >= len(SIGNS) - 1, f"only {dates} clocks were set"
        shown = next(at for at, is_alarm in downloads(site, address) if is_alarm)
        writes, stills = site.tap.writes(), []
        for sign in set(SIGNS) - {address}:
            first_text = downloads(site, sign)[0][0]
            changes = [w.ended for w in writes if w.address == sign and w.first == 0]
            times = [first_text, *(at for at in changes if at > first_text), began + seconds]
            stills += [later - at for at, later in zip(times, times[1:])]
        site.tap.shows({f"s{a}": "JAM," * (a == address) + f"Parts {count}" for a in SIGNS})
        return shown - raised, max(stills)


def eight_clocks(report, _options):
    runs = [
        cold_start(address, delay, 48)
        for address, delay in [(1, 0), (4, 0.7), (8, 0.1), (1, 9.3), (5, 17.6)]
    ]
    alarm, still = (max(figures) for figures in zip(*runs))
    report(
        "8 signs from a cold start, and through setting their clocks",
        f"an alarm is up within {alarm:.2f} s; a 1 Hz value stands for up to {still:.2f} s",
        alarm <= 0.6 and still < 2.5,
    )
