"""The console under load: a report over a long history, and many open browsers."""

import contextlib
import http.client
import json
import random
import sqlite3
import ssl
import tempfile
import threading
import time
from pathlib import Path

from harness import Site, packet, resident_mb, wait_for
from stand import stand
from test_http_server import stalled_reader, stalled_upload, start_with_large_answers
from test_security import make_certificates
from web import Web

EVENTS, ALARMS, WORDS, BROWSERS = 1_000_000, 10_000, 625, 20
SIGNS = 'buses: {b: {port: "@/b"}}\ndevices:\n' + "".join(
    f"  s{a}: {{bus: b, address: {a}, model: inview-p44, messages: {{m: {{each: faults}}}}}}\n"
    for a in range(1, 11)
)


def plant(folder):
    rows = "".join(
        f"w/{w},{b},Störung {w}.{b} am Hauptantrieb,zone{w % 50}\n"
        for w in range(WORDS)
        for b in range(16)
    )
    Path(folder, "t.csv").write_text("topic,bit,text,zone\n" + rows)
    return f"alarms: {{faults: {{file: {folder}/t.csv}}}}\n{SIGNS}"


def a_month_of_events():
    """All are of the kinds that a report must look at: each alarm is raised, answered and ends."""
    dice, start = random.Random(1), (time.time() - 30 * 86400) * 1000
    for number in range(EVENTS // 3 + 1):
        row = dice.randrange(ALARMS)
        at = int(start + number * 7000)
        alarm = (f"faults/{row}", f"Störung {row} am Hauptantrieb", "high", f"zone{row % 50}")
        yield at, "raised", *alarm, None
        yield at + 2000, "acknowledged", *alarm, 2
        yield at + 5000, "cleared", *alarm, 5


def long_report(report, _options):
    with tempfile.TemporaryDirectory() as folder, stand(plant(folder)) as site:
        web = Web(site)
        site.write(web.plant("", plant(folder)))
        site.file.write_text(site.file.read_text().replace("id: test", "id: test, history_mb: 500"))
        site.start_gateway().says("console: at")
        site.gateway.stop()
        with contextlib.closing(sqlite3.connect(site.folder / "state/test.history.db")) as history:
            history.execute("DELETE FROM events")
            history.executemany(
                "INSERT INTO events (at, event, name, text, priority, zone, seconds)"
                " VALUES (?, ?, ?, ?, ?, ?, ?)",
                a_month_of_events(),
            )
            history.commit()
        site.start_gateway().says("console: at")
        for name, query in [("A report over a million events", ""), ("  with a search", "störung")]:
            took = []
            for _ in range(3):
                began = time.monotonic()
                answer = web.ask("/api/report?since=40d&search=" + query.replace("ö", "%C3%B6"))
                took.append(time.monotonic() - began)
                assert answer.json["raised"] == EVENTS // 3 + 1
            report(name, f"{max(took):.2f} s at worst of three", max(took) <= 2)


def browse(web, query, until, delays):
    """What the alarms page asks for, twice a second and in step with all the others."""
    connection = http.client.HTTPSConnection("localhost", web.port, context=web.tls)

    def ask(path, body=None):
        connection.request("POST" if body else "GET", path, body and json.dumps(body))
        response = connection.getresponse()
        assert response.status == 200
        return json.loads(response.read())

    while time.monotonic() < until:
        time.sleep(0.5 - time.monotonic() % 0.5)
        began = time.monotonic()
        ask("/api/devices?since=0")
        listed = ask("/api/alarms/page?" + query)["alarms"]
        ask("/api/alarms/lookup", {"ids": [alarm["id"] for alarm in listed]})
        delays.append(time.monotonic() - began)


def lag_while_one_chatters(site, web, until):
    while time.monotonic() < until:
        for word in [0xFFFE, 0xFFFF]:
            site.publisher.send(packet("w/0", word))
            time.sleep(0.23)
    metrics = web.ask("/metrics").body.decode()
    return float(metrics.split("\nsigngate_loop_lag_seconds ")[1].split()[0])


def many_browsers(report, options):
    with tempfile.TemporaryDirectory() as folder, stand(plant(folder)) as site:
        make_certificates(site.folder)
        web = Web(site, tls=ssl.create_default_context(cafile=site.folder / "ca.pem"))
        site.write(web.plant("tls: {cert_file: server.pem, key_file: server.key}", plant(folder)))
        site.start_gateway().says("connected to")
        for word in range(WORDS):
            site.publisher.send(packet(f"w/{word}", 0xFFFF))
        wait_for(lambda: web.ask("/api/alarms/page").json["total"] == ALARMS)
        # Long enough for the start to leave the lag's window.
        alone = lag_while_one_chatters(site, web, time.monotonic() + 66)
        queries = ["", "sort=text&offset=5000", "search=st%C3%B6rung", "zone=zone7&sort=id"]
        until, delays = time.monotonic() + options.seconds, []
        browsers = [
            threading.Thread(target=browse, args=(web, queries[n % len(queries)], until, delays))
            for n in range(BROWSERS)
        ]
        for browser in browsers:
            browser.start()
        lag = lag_while_one_chatters(site, web, until)
        for browser in browsers:
            browser.join()
        report(
            "20 browsers on 10,000 alarms, over HTTPS",
            f"lag up to {1000 * lag:.0f} ms, and {1000 * alone:.0f} ms without them;"
            f" {len(delays)} refreshes, the slowest in {1000 * max(delays):.0f} ms;"
            f" {resident_mb(site.gateway, 'VmHWM'):.1f} MB at its peak",
            lag <= 0.05 and len(delays) >= BROWSERS * options.seconds,
        )


def slow_clients(report, _options):
    for name, stall in [
        ("that do not read", stalled_reader),
        ("that stop sending", stalled_upload),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            site = Site(Path(folder))
            make_certificates(site.folder)
            tls = ssl.create_default_context(cafile=site.folder / "ca.pem")
            try:
                keys = "tls: {cert_file: server.pem, key_file: server.key}"
                web = start_with_large_answers(site, keys, tls)
                before = most = resident_mb(site.gateway)
                clients = []
                for _ in range(200):
                    clients.append(stall(web))
                    most = max(most, resident_mb(site.gateway))
                report(
                    f"200 HTTPS clients {name}", f"{most - before:.1f} MB more", most - before <= 32
                )
            finally:
                for program in reversed(site.running):
                    program.stop()
