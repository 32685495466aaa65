"""A burst on a wildcard that 1,000 signs use, and behind it an alarm for a sign on another bus."""

import time

from alarm_cases import first_sign_has
from harness import cpu_seconds, free_port, metric, packet
from stand import stand

TOPICS = 4000
SIGNS = [(bus, address) for bus in range(100) for address in range(1, 11)]
COUNT = "variables: {count: {topic: z/+/n}}"
RUN = 'run: {text: "Parts {count}"}'

# How the signs use the wildcard: the top-level keys, and those of each sign.
USES = {
    "a condition": (
        "",
        "messages: {run: {text: Run}, jam: {text: JAM, when: {topic: z/+/n, above: 0}}}",
    ),
    "a variable of the plant": (COUNT, f"messages: {{{RUN}}}"),
    "a variable of each sign": ("", f"{COUNT}, messages: {{{RUN}}}"),
    "a condition on that": (
        "",
        f"{COUNT}, messages: {{{RUN}, jam: {{text: JAM, when: {{variable: count, above: 0}}}}}}",
    ),
}


def plant(http, top_level, keys):
    lines = "".join(f'  b{bus}: {{port: "@/b{bus}"}}\n' for bus in range(100))
    devices = "".join(f"  s{b}-{a}: {{bus: b{b}, address: {a}, map: press}}\n" for b, a in SIGNS)
    return f"""
http: {{listen: {http}}}
{top_level}
maps:
  press: {{model: inview-p44, sync_clock: off, {keys}}}
buses:
  other: {{port: "@/other"}}
{lines}devices:
  other:
    bus: other
    model: inview-p44
    sync_clock: off
    messages: {{run: {{text: Run}}, halt: {{text: HALT, priority: high, when: {{topic: halt}}}}}}
{devices}"""


def alarm_behind_burst(site, value_of):
    """How long the alarm takes to be on its sign, and the gateway's CPU time until then."""
    packets = b"".join(packet(f"z/{n}/n", value_of(n)) for n in range(TOPICS))
    before = cpu_seconds(site.gateway)
    sent = site.publisher.send(packets + packet("halt", 1))
    while not any("48414C54" in line for line in site.tap.lines[-500:]):  # HALT
        assert time.monotonic() < sent + 60, "the alarm never came"
        time.sleep(0.02)
    cpu = cpu_seconds(site.gateway) - before
    time.sleep(8)
    return first_sign_has(site, b"HALT", sent) - sent, cpu


def burst(report, _options):
    for use, (top_level, keys) in USES.items():
        http = free_port()
        with stand(plant(http, top_level, keys)) as site:
            site.start_gateway().says("connected to")
            time.sleep(20)  # until the signs have their messages
            # Each value differs from the last, and turns the conditions.
            delay, cpu = alarm_behind_burst(site, lambda n: n % 2 * n)
            assert metric(http, "mqtt_received_total") == [TOPICS + 1]
            site.tap.shows({"other": "(Run,)?HALT(,Run)?"})
            report(
                f"An alarm behind a burst on 4,000 topics that 1,000 signs use in {use}",
                f"up in {delay:.2f} s, after {cpu:.2f} s of CPU",
                delay <= 0.6,
            )
