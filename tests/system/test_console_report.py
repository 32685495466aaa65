"""The report and the history in headless Chromium, on a past that is written for them."""

import base64
import contextlib
import datetime
import re
import sqlite3
import time
import zlib

from harness import WrongClock, wait_for
from test_console_alarms import ALARMS

SHIFTS = 'schedules: {shift: {times: ["06:00-14:00", "14:00-22:00", "22:00-06:00"]}}'
COLUMNS = ["at", "event", "name", "device", "text", "priority", "detail", "seconds"]


def at(clock, day=10):
    """In Unix seconds, for a time in Berlin in February 2027."""
    return datetime.datetime.fromisoformat(f"2027-02-{day:02}T{clock}+01:00").timestamp()


def alarm(name, text, raised, cleared, answer=None, priority="high"):
    facts = {"name": name, "text": text, "priority": priority}
    answered = (
        [{"at": raised + answer, "event": "acknowledged", "seconds": answer}] if answer else []
    )
    ended = {"at": cleared, "event": "cleared", "seconds": cleared - raised}
    return [{**facts, **event} for event in [{"at": raised, "event": "raised"}, *answered, ended]]


def write_past(site, events):
    """In the format of the released history."""
    (site.folder / "state").mkdir()
    rows = [{**event, "at": round(1000 * event["at"])} for event in events]
    rows.sort(key=lambda event: event["at"])
    with contextlib.closing(sqlite3.connect(site.folder / "state/test.history.db")) as file, file:
        file.executescript(
            "CREATE TABLE events (number INTEGER PRIMARY KEY, at INTEGER NOT NULL, event TEXT,"
            " name TEXT, device TEXT, text TEXT, priority TEXT, detail TEXT, seconds REAL);"
            "CREATE INDEX events_by_time ON events (at); PRAGMA user_version = 1"
        )
        file.executemany(
            f"INSERT INTO events ({', '.join(COLUMNS)}) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            [[row.get(key, None if key == "seconds" else "") for key in COLUMNS] for row in rows],
        )


def start_after(console, events, plant=SHIFTS + ALARMS, **options):
    """It is then 15:00 on the 10th in Berlin, and the browser is in New York."""
    running = [
        {"at": at("00:00", day=8), "event": "started"},
        {"at": at("14:50"), "event": "stopped"},
    ]
    write_past(console.site, running + events)
    clock = WrongClock(console.site.folder, at("15:00") - time.time())
    console.start(plant, env={**clock.env, "TZ": "Europe/Berlin"}, **options)
    console.browser.devtools("Emulation.setTimezoneOverride", timezoneId="America/New_York")


def a_bad_shift():
    events = alarm("faults/press5/0", "Guard open", at("06:20"), at("14:30"), answer=90)
    events += alarm("faults/press50/1", "Öl fehlt", at("02:00", day=9), at("08:00"))
    events += alarm("faults/oven/2", "Too hot", at("09:00"), at("11:59"), answer=90)
    for turn in range(6):
        events += alarm(
            "faults/belt/3", "Belt slips", at("10:00") + 8 * turn, at("10:00:01") + 8 * turn
        )
    return events + [
        {"at": at("07:00"), "event": "offline", "device": "sign"},
        {"at": at("08:15"), "event": "online", "device": "sign"},
    ]


def test_the_released_ranking_keeps_its_fields_and_counts_within_the_period(console):
    start_after(console, a_bad_shift())
    ranking = console.ask("history/ranking?since=2027-02-10T06:00&until=2027-02-10T14:00")
    often, long = ranking["most_frequent"][0], ranking["longest"][0]
    assert (often["name"], often["text"], often["times"]) == ("faults/belt/3", "Belt slips", 6)
    assert (long["text"], long["seconds"]) == ("Guard open", 7 * 3600 + 40 * 60)


def choose_period(browser, start):
    options = "[name=period] option"
    label = wait_for(lambda: [it for it in browser.texts(options) if it.startswith(start)], start)[
        0
    ]
    browser.choose("period", label)


def test_a_shifts_report_counts_the_time_within_it_and_prints(site, console, browser):
    start_after(console, a_bad_shift())
    console.open("report")
    choose_period(browser, "Last shift")
    browser.reads("2027-02-10 06:00 to 2027-02-10 14:00 Europe/Berlin")
    assert browser.texts(".by-time tbody tr") == [
        "1 Guard open faults/press5/0 7 h 40 min 61%",
        "2 Too hot faults/oven/2 2 h 59 min 84%",
        "3 Öl fehlt faults/press50/1 2 h 100%",
        "4 Belt slips faults/belt/3 6 s 100%",
    ]
    assert browser.texts(".by-count tbody tr")[0] == "1 Belt slips faults/belt/3 6 75%"
    heights = "return [...document.querySelectorAll(arguments[0])].map((it) => it.getBBox().height)"
    bars = browser.run(heights, ".by-time .column")
    assert [round(460 * bar / bars[0]) for bar in bars] == [460, 179, 120, 0]
    assert browser.count(".by-time circle") == 4
    assert len([bar for bar in browser.run(heights, ".over-time .column") if bar]) == 3
    browser.reads("Belt slips faults/belt/3 6 6", ".chatterers")
    browser.reads("high 2 1 min 30 s", ".answers")
    browser.reads("sign 1 1 h 15 min", ".outages")
    assert "faults/oven/2" in browser.download("#export", site.folder / "test-report.csv")

    pdf = base64.b64decode(browser.devtools("Page.printToPDF", printBackground=True)["data"])
    assert len(re.findall(rb"/Type /Page\b", pdf)) <= 2
    streams = re.findall(rb"/FlateDecode[^>]*>> stream\n(.*?)\nendstream", pdf, re.S)
    page = b"\n".join(content for content in map(zlib.decompress, streams) if b" rg\n" in content)
    fills = [[float(part) for part in fill] for fill in re.findall(rb"(\S+) (\S+) (\S+) rg", page)]
    assert [1, 1, 1] in fills and [0, 0, 0] in fills
    assert not any(0 < max(fill) < 0.25 for fill in fills), "a dark ground"
    browser.devtools("Emulation.setEmulatedMedia", media="print")
    assert "Export" not in browser.text("body") and "Wall" not in browser.find("body").text
    browser.resize(688, 900)  # A4 within its margins
    for panel in browser.driver.find_elements("css selector", ".panel"):
        assert panel.get_property("scrollWidth") == panel.get_property("clientWidth"), panel.text
    browser.devtools("Emulation.setEmulatedMedia", media="")

    choose_period(browser, "From and to")
    browser.pick("[name=from_date]", "2027-02-09")
    browser.pick("[name=to_date]", "2027-02-09")
    browser.reads("2027-02-09 00:00 to 2027-02-10 00:00")
    assert browser.texts(".by-time tbody tr") == ["1 Öl fehlt faults/press50/1 22 h 100%"]


def test_the_report_has_stops_caveats_and_an_emergencys_roll_call(site, console, browser):
    fire = "messages: {fire: {text: EVACUATE, priority: emergency, when: {topic: fire}}}"
    plant = f"""
buses: {{line: {{port: "@/line"}}}}
devices:
  north: {{bus: line, model: inview-p44, {fire}}}
  south: {{model: screen, {fire}}}
"""
    start_after(console, [], plant)
    site.client.publish("fire", 1)
    wait_for(lambda: console.ask("history?event=shown")["events"], "the emergency on a sign")
    site.client.publish("fire", 0)
    console.open("report")
    choose_period(browser, "Last 7 days")
    browser.reads("Last 7 days ·")
    browser.reads("shown on 1 of 2 signs", ".roll-call")
    assert [row.split()[:2] for row in browser.texts(".roll-call tbody tr")] == [
        ["south", "missed"],
        ["north", "shown"],
    ]
    browser.reads("2027-02-10 14:50:00", ".stops")
    browser.reads("2027-02-08", ".caveat")


def test_the_history_is_searched_paged_and_exported_whole(site, console, browser):
    # Seven to a millisecond, so that a page ends among them.
    many = [
        {"at": at("03:00") + n // 7, "event": "command", "name": f"n{n}", "text": "=1+1"}
        for n in range(60000)
    ]
    start_after(console, a_bad_shift() + many)
    site.client.publish("plant/paint/faults", 1)
    site.client.command("ack", "plant", all=True, by="anna")
    console.open("history")
    browser.reads("Times are in Europe/Berlin")

    def finds(words, texts):
        browser.type("[type=search]", words)
        column = "[aria-busy=false] td[data-label=Text]"
        wait_for(lambda: set(browser.texts(column)) == texts, lambda: f"{texts} for {words!r}")

    finds("press5 ", {"Guard open"})
    browser.reads("2027-02-10 06:20:00 raised Guard open")
    finds("öl", {"Öl fehlt"})
    finds("paint", {"Fault 0"})
    browser.reads("paint", 'td[data-label="Sign or zone"]')
    browser.reads("anna", "td[data-label=By]")

    browser.type("[type=search]", "")
    choose_period(browser, "From and to")
    browser.pick("[name=to_date]", "2027-02-10")
    browser.pick("[name=to_time]", "06:00")
    browser.reads("n59999", "[aria-busy=false] tbody tr:first-child")
    browser.click("[name=older]")
    wait_for(lambda: browser.count("tbody tr") > 500, "older events")
    names = browser.texts("td[data-label=Name]")
    assert names == [f"n{59999 - n}" for n in range(len(names))]
    exported = browser.download("#export", site.folder / "test-history.csv")
    assert exported.count(",'=1+1,") == 60000 and "Guard open" not in exported
