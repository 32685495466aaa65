"""Monitors in headless Chromium: `model: screen`, and the full-screen copy of a sign."""

import signal

import pytest

from browser import LIT_LEDS
from harness import PRESS, wait_for
from test_boards import BOARD

PLANT = """
devices:
  sign:
    model: screen
    variables:
      count: {topic: count, type: text}
    messages:
      run: {text: "<green>Press 1\\n<yellow><large>{count}"}
      jam: {text: "<red><flash>JAM", priority: high, when: {topic: jam}}
"""
LOOKS = """
const runs = [...document.querySelectorAll(".poster span")];
return runs.map((run) => {
  const { left, right, top, bottom } = run.getBoundingClientRect();
  const { color, fontSize } = getComputedStyle(run);
  const room = innerHeight / 8;
  const ceiling = document.querySelector("#banner").offsetHeight - room;
  const inside = left >= 0 && right <= innerWidth && top > ceiling && bottom < innerHeight + room;
  return { color, size: parseFloat(fontSize), inside, flashes: run.getAnimations().length > 0 };
});
"""


@pytest.fixture
def screen(site, console, browser):
    """Reading needs the token, which is typed once."""
    console.start(PLANT, http="token: sesame, public: false")
    site.client.sees("sg/sign/availability", "offline")
    console.open("screen/sign")
    browser.type("[name=token]", "sesame\n")
    return browser


def has_evidence(site, evidence):
    wait_for(lambda: site.client.state().get("evidence") == evidence, evidence)


def test_it_sets_the_text_in_large_type_and_is_confirmed_while_it_does(site, screen):
    client = site.client
    client.publish("count", "1234")
    screen.reads("1234", ".poster")
    has_evidence(site, "confirmed")
    title, count = screen.run(LOOKS)
    assert title["color"] == "rgb(52, 240, 84)" and count["color"] == "rgb(255, 198, 26)"
    assert count["size"] > 1.5 * title["size"] > 200 and title["inside"] and count["inside"]

    screen.reads("Unverified: jam", ".remark")
    client.publish("jam", "1")
    screen.reads("JAM", ".poster")
    assert screen.run(LOOKS)[0]["flashes"]
    wait_for(lambda: screen.text(".remark") == "")

    client.publish("jam", "0")
    words = "<img src=x> Жук " + "a long text " * 20
    assert client.command("show", text=words)["status"] == "confirmed"
    assert screen.text(".poster").strip() == words.strip()
    assert all(run["inside"] for run in screen.run(LOOKS))

    screen.driver.get("about:blank")
    has_evidence(site, "unknown")
    client.sees("sg/sign/availability", "offline")


def test_it_says_what_it_has_lost(site, screen):
    screen.reads("Press 1", ".poster")
    site.gateway.child.send_signal(signal.SIGSTOP)
    screen.reads("No contact with the gateway", "#banner")
    screen.resize(500, 900)
    wait_for(lambda: all(run["inside"] for run in screen.run(LOOKS)), "the text fitted anew")
    site.gateway.child.send_signal(signal.SIGCONT)
    wait_for(lambda: screen.text("#banner") == "")

    site.gateway.stop()
    has_evidence(site, "unknown")
    site.start_gateway()
    has_evidence(site, "confirmed")
    site.broker.stop()
    screen.reads("The broker is lost", ".remark")


def test_the_copy_of_a_sign_fills_a_monitor_also_while_the_sign_is_offline(site, console, browser):
    console.start(BOARD)
    for total in [100, 138]:
        site.client.publish("plc/total", total)
    console.open("device/sign")
    browser.reads("100 * count / 40")
    browser.reads("count = 38, total = 138")
    browser.click('a[href="#/screen/sign"]')
    browser.lights(lambda lit: lit["green"] > 0 and lit["red"] == 0, ".screen")
    assert not browser.find("header").is_displayed()
    assert browser.find(".screen canvas").size["width"] > 0.9 * browser.run("return innerWidth")
    site.sim.order("power sign off")
    site.client.publish("plc/stopped", 1)
    browser.reads("The sign is offline; this is what it should show")
    browser.find('.screen [aria-label^="Down 0:"]')
    site.gateway.stop()
    browser.reads("No contact with the gateway", "#banner")


def test_the_copy_marks_an_unverified_alarm_and_is_never_blank_in_a_restart(site, console, browser):
    console.start(PRESS.replace("<flash>", ""))
    site.client.publish("plant/jam", "1", qos=0)  # so its end could be lost in a restart
    console.open("screen/sign")
    browser.find('.screen [aria-label="JAM"]')
    browser.lights(lambda lit: lit["red"] > 0, ".screen")
    wait_for(lambda: browser.text(".remark") == "", "no remark")
    browser.run(
        f"window.lit = []; const look = function () {{ {LIT_LEDS} }};"
        "setInterval(() => lit.push(look('.screen')?.red > 0), 20)"
    )

    site.gateway.stop()
    browser.reads("No contact with the gateway", "#banner")
    site.start_gateway()
    browser.reads("Unverified: jam", ".remark")
    has_evidence(site, "confirmed")
    site.client.publish("plant/jam", "1")
    wait_for(lambda: browser.text(".remark") == "", "no remark")
    assert set(browser.run("return lit")) == {True}
