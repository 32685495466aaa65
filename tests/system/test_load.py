"""One busy source silences nothing else. How fast is for the benchmark to say."""

import json

import pytest

from harness import cpu_seconds, flood, free_port, metric, resident_mb, wait_for

pytestmark = pytest.mark.plain_build

# After three seconds without a frame, an InView shows that it has lost its network.
NEIGHBOUR = """
buses:
  line: {port: "@/line", response_timeout: 2s, retries: 0}
  dead: {port: "@/nowhere/port"}
devices:
  sign:
    bus: line
    model: inview-p44
    sync_clock: off
    variables: {count: {topic: count}}
    messages:
      run: {text: "Parts {count}"}
      jam: {text: JAM, priority: high, when: {topic: tags, path: "values[id=Jam].v"}}
      drill: {text: DRILL, priority: medium, when: manual}
"""


def start(site, more, buses=""):
    """Only the neighbour has a simulator; the other devices are there to load the gateway."""
    site.http = free_port()
    site.write(NEIGHBOUR)
    site.start_simulator()
    site.plant = f"http: {{listen: {site.http}}}\n{NEIGHBOUR}"
    site.write(site.plant.replace("buses:\n", "buses:\n" + buses) + more)
    site.start_broker("allow_anonymous true\nmax_queued_messages 0")
    site.start_client(topics=[("sg/sign/#", 1), ("sg/status", 1)])
    site.start_gateway().says("connected to")
    site.sim.shows("Parts --")
    return site.client, site.sim


def variables(keys, count):
    entries = ", ".join(
        f"good_parts_at_station_{n}: {{{keys.replace('#', str(n))}}}" for n in range(count)
    )
    return f"  big: {{bus: dead, model: titan, variables: {{{entries}}}}}\n"


def batch(count, value, **more):
    tags = {f"T{n}": value for n in range(count)} | more
    return json.dumps({"values": [{"id": id, "v": v} for id, v in tags.items()]})


def tags(count):
    return variables('topic: tags, path: "values[id=T#].v"', count)


def undisturbed(site):
    site.client.publish("count", "1")
    site.sim.shows("Parts 1")
    assert site.sim.inspect()["longest_silence_ms"] < 2000
    assert sum(metric(site.http, "bus_timeouts_total")) == 0


def test_a_batch_of_tags_is_gone_through_once(site):
    def cost(count):
        before = cpu_seconds(site.gateway)
        flood(site.port, [("tags", batch(count, 1))] * 30)
        site.client.command("info")
        return cpu_seconds(site.gateway) - before

    start(site, tags(2000))
    large = cost(2000)
    site.reload(site.plant + tags(200))
    # Going through it for each variable would make ten times the tags a hundred times the work.
    assert large < 25 * cost(200)


def test_a_reply_that_came_during_a_flood_of_batches_is_no_timeout(site):
    client, _ = start(site, tags(2000))
    for round in range(3):
        client.publish("sg/sign/cmd/read_variables", "")
        flood(site.port, [("tags", batch(2000, round))] * 40)
        assert wait_for(lambda: client.results()[round:])[0]["status"] == "confirmed"
    undisturbed(site)


def test_an_overloaded_gateway_loses_and_reorders_nothing(site):
    client, sim = start(site, tags(2000))
    commands = [("raise", 1), ("lower", 2), ("raise", 3)]
    flood(
        site.port,
        [("tags", batch(2000, 1))] * 60
        + [("count", n) for n in range(60_000)]
        + [("tags", batch(0, 0, Jam=True)), ("tags", batch(0, 0, Rate=5))]
        + [(f"sg/sign/cmd/{c}", json.dumps({"id": id, "message": "drill"})) for c, id in commands],
    )
    wait_for(lambda: client.state().get("active") == ["run", "jam", "drill"])
    wait_for(lambda: [result["id"] for result in client.results()] == [1, 2, 3])
    sim.shows("JAM")


def test_a_thousand_signs_on_one_wildcard(site):
    buses = "".join(f'  b{n}: {{port: "@/nowhere/{n}"}}\n' for n in range(10))
    keys = "model: inview-p44, messages: {jam: {text: JAM, when: {topic: z/+/jam}}}"
    signs = "".join(
        f"  s{n}: {{bus: b{n // 100}, address: {n % 100 + 1}, {keys}}}\n" for n in range(1000)
    )
    start(site, signs, buses)
    before = resident_mb(site.gateway)
    flood(site.port, [(f"z/{n}/jam", 0) for n in range(4000)])
    undisturbed(site)
    assert resident_mb(site.gateway) < 1.5 * before


def test_misspelt_topics_for_a_device_with_many_variables(site):
    start(site, variables("", 4000))
    flood(site.port, [(f"sg/big/set/good_parts_at_statoin_{n}", 0) for n in range(500)])
    undisturbed(site)


def test_a_reload_with_many_wildcard_filters(site):
    start(site, "")
    site.reload(site.plant + variables("topic: plant/+/line#/count", 4000))
    undisturbed(site)
    assert 0 < metric(site.http, "loop_lag_seconds")[0] < 2


def test_a_flood_of_commands_leaves_a_neighbour_half_of_the_wire(site):
    site.write(NEIGHBOUR + "  busy: {bus: line, model: inview-p44, address: 2, sync_clock: off}\n")
    site.start_broker()
    client, sim = site.start_client(), site.start_simulator()
    site.start_gateway()
    client.sees("sg/busy/availability", "online")
    client.publish("count", "0")
    sim.shows("Parts 0")
    flood(site.port, [("sg/busy/cmd/read_queue", "")] * 60)
    for count in range(1, 7):
        client.publish("count", str(count))
        sim.shows(f"Parts {count}")
    assert len(client.results("busy")) < 20
