"""Composing, listing and removing notices in headless Chromium."""

import datetime
import os
import signal

import yaml

from harness import PRESS, wait_for

SIGNS = [f"s{n}" for n in range(1, 38)]
# The last one takes only short texts.
FLOOR = (
    'buses: {line: {port: "@/line", baud: 19200}}\ndevices:\n'
    + "".join(f"  {name}: {{model: screen}}\n" for name in SIGNS[:-1])
    + "  s37: {bus: line, model: inview-p44}\n"
    + f"groups: {{floor: [{', '.join(SIGNS)}], pair: [s1, s2]}}\n"
)


def posted(console):
    return {notice["text"]: notice["signs"] for notice in console.ask("notices")["notices"]}


def post(browser, text):
    browser.type("[name=markup]", text)
    browser.click("[name=send]")


def test_a_draft_is_previewed_and_outlasts_a_sign_in_and_a_reload(site, console, browser):
    console.start(PRESS)
    console.open()
    browser.click('nav a[href="#/compose"]')
    browser.type("[name=markup]", "x" * 90)
    browser.reads("sign would refuse it: 109 of 100 bytes")
    browser.choose("priority", "emergency")
    browser.reads("it will hide these alarms of a lower priority, should they come on: jam")
    site.client.publish("plant/jam", 1)
    browser.reads("it will hide what is active now: jam")
    browser.choose("priority", "high")
    wait_for(lambda: "it will hide" not in browser.text())
    site.client.publish("plant/jam", 0)
    browser.type("[name=markup]", '<yellow>Say "hi"')
    browser.reads("27 of 100 bytes")
    browser.lights(lambda lit: lit["red"] == lit["green"] > 0)
    assert (
        yaml.safe_load(browser.find("pre").text)["messages"]["notice"]["text"] == '<yellow>Say "hi"'
    )

    assert browser.count("[name=send]") == 0
    browser.click(".lack button")
    browser.type("[name=token]", "sesame\n")
    place = browser.click("[name=send]")
    browser.says("Posted on sign: confirmed.")
    site.sim.shows('Say "hi"')
    browser.find("[name=send][aria-disabled=false]")
    browser.click_at(place, count=2)

    browser.type("[name=markup]", "Dra")
    site.file.write_text(site.file.read_text().replace("id: test", "id: renamed"))
    site.gateway.child.send_signal(signal.SIGHUP)
    browser.reads("renamed", "#gateway")
    browser.press("ft")
    browser.reads('"Draft"', "pre")
    assert len(console.ask("notices")["notices"]) == 1


def test_a_date_alone_is_that_day_two_notices_stay_and_an_empty_one_is_refused(
    site, console, browser
):
    console.start(PRESS, env={**os.environ, "TZ": "UTC"})
    browser.devtools("Emulation.setTimezoneOverride", timezoneId="Pacific/Auckland")
    console.operate("compose/sign")
    for empty in [" ", "<red>"]:
        post(browser, empty)
        browser.says("Not posted: the text is empty.")
        browser.click("[aria-label=Dismiss]")

    for text in ["First", "Second"]:
        post(browser, text)
        browser.reads(text, ".notices")
    site.sim.shows("First", "Second")

    browser.find("[name=from_date]").send_keys("01")
    post(browser, "Audit")
    browser.says("is not complete")
    # An hour's grace, so that it is still tomorrow when the test ends.
    tomorrow = (datetime.datetime.now(datetime.timezone.utc) + datetime.timedelta(hours=25)).date()
    browser.pick("[name=from_date]", str(tomorrow))
    browser.click("[name=send]")
    browser.says("stored for later")
    browser.reads(f"waiting Audit high · from {tomorrow} 00:00, until it is removed", ".notices")
    assert set(posted(console)) == {"First", "Second", "Audit"}
    site.sim.shows("First", "Second")


def test_remove_is_for_the_chosen_sign_on_a_slow_link(site, console, browser):
    console.start(FLOOR)
    for sign in ["s1", "s2"]:
        site.client.command("show", sign, name="cake", text="Cake")
    console.operate("compose")
    browser.choose("target", "group pair")
    browser.reads("s1 s2", ".notices")
    browser.devtools("Network.enable")
    slow = {"offline": False, "latency": 600, "downloadThroughput": -1, "uploadThroughput": -1}
    browser.devtools("Network.emulateNetworkConditions", **slow)
    browser.choose("target", "sign s2")
    browser.click("[name=remove]")
    browser.says("Removed “Cake” from s2")
    assert posted(console) == {"Cake": ["s1"]}


def test_the_plant_has_one_list_and_a_groups_result_is_one_line(site, console, browser):
    console.start(FLOOR)
    site.client.command("show", "s1", name="menu", text="Soup")
    site.client.command("show", "s2", name="menu", text="Fish")
    site.client.command("show", "s20", name="far", text="Twentieth")
    console.operate("compose")
    browser.choose("target", "group floor")
    browser.reads("Twentieth", ".notices")
    browser.choose("ttl", "1h")
    long = "Long " * 20 + "text"
    post(browser, long)
    browser.reads("Post this notice on these 37 signs?", "dialog")
    assert long not in posted(console)
    browser.click("dialog [name=confirm]")
    browser.says("Posted on 36 signs: 36 stored for later. Failed on s37 (")

    console.open("notices")
    browser.reads("36 signs")
    rows = browser.texts(".notice")
    assert len(rows) == 4
    for text, sign in [("Soup", "s1"), ("Fish", "s2"), ("Twentieth", "s20")]:
        assert any(text in row and row.endswith(f" {sign} Remove") for row in rows)
    place = browser.click('[aria-label="Remove: Soup"]')
    browser.reads("gone Soup")
    browser.click_at(place, count=2)
    browser.click(f'[aria-label="Remove: {long}"]')
    browser.reads("from these 36 signs?", "dialog")
    browser.click("dialog [name=confirm]")
    browser.says("from 36 signs")
    assert posted(console) == {"Fish": ["s2"], "Twentieth": ["s20"]}
