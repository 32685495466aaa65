"""The console's wall, devices and buses in headless Chromium."""

import re
import signal

from harness import PRESS, wait_for

CONDITIONS = """
devices:
  sign:
    model: screen
    variables:
      mode: {topic: mode, labels: {1: Idle, 2: Running}}
    messages:
      plain: {text: A, when: {topic: m, equals: 2}}
      both: {text: B, when: {all: [{topic: a}, {topic: b, above: 10}, {topic: silent}]}}
      slow: {text: C, when: {topic: a, on_delay: 10min}}
      labelled: {text: D, when: {variable: mode, equals: 1}}
"""


def test_the_wall_follows_values_alarms_and_outages(site, console, browser):
    console.start(
        PRESS
        + "  oneway: {bus: line, model: alpha-420, address: 2, protocol: control, messages: {m:"
        " {text: Hi}}}\n",
    )
    console.open()
    card = "[data-device=sign]"
    site.client.publish("plant/count", "1234")
    browser.find(card + ' [aria-label="Parts 1234"][data-evidence=confirmed]')
    browser.lights(
        lambda lit: lit["green"] > 80 and lit["red"] == 0 and lit["size"] == [240, 16], card
    )
    browser.reads("sent, unconfirmed", "[data-device=oneway]")

    site.client.publish("plant/jam", "1")
    for flashed in [True, False, True]:
        browser.lights(lambda lit: lit["green"] == 0 and (lit["red"] > 0) == flashed, card)
    site.sim.order("power sign off")
    browser.reads("Offline", card)
    site.sim.order("power sign on")
    browser.find(card + ' [aria-label="JAM"][data-evidence=confirmed]')
    assert [
        entry for entry in browser.driver.get_log("browser") if entry["level"] == "SEVERE"
    ] == []

    site.gateway.stop()
    browser.reads("No contact with the gateway", "#banner")
    site.start_gateway()
    browser.find("#banner[hidden]")


def test_a_name_beyond_ascii_has_its_pages(console, browser):
    console.start(PRESS.replace("sign:", "Öfen:").replace("line", "Süd"))
    for page, words in [("device/Öfen", "drill"), ("bus/Süd", "Öfen")]:
        console.open(page)
        browser.reads(words)
        browser.find("#banner[hidden]")


def test_the_wall_tells_notices_from_alarms_keeps_its_place_and_links_to_the_offline(
    site, console, browser
):
    others = "".join(
        f"  s{n}: {{bus: line, model: inview-p44, address: {n}}}\n" for n in range(2, 16)
    )
    console.start(PRESS + others)
    site.client.command("show", "s2", text="Cake")
    site.client.publish("plant/jam", "1")
    console.open()
    browser.reads("All 15 Alarms 1 Notices 1", "main .bar")
    assert "alarm" in browser.text("[data-device=sign]")
    assert "alarm" not in browser.text("[data-device=s2]")

    place = browser.click("[data-device=s14]")
    browser.reads("address 14")
    assert browser.run("return scrollY") == 0
    browser.driver.back()
    wait_for(lambda: browser.has_focus("[data-device=s14]"), "the card that was followed")
    assert browser.run("return scrollY") > 0 and browser.middle_of("[data-device=s14]") == place

    browser.type("[type=search]", "sign")
    site.sim.order("power s3 off")
    site.client.command("show", "s3", text="Anybody?")
    browser.reads("1 offline", "#health a")
    browser.click("#health a")
    wait_for(lambda: browser.texts(".card strong") == ["s3"], "only the offline sign")


def test_why_gives_each_part_its_value_age_truth_and_time_left(site, console, browser):
    console.start(CONDITIONS)
    for topic, value in {"m": 1, "a": 1, "b": 7, "mode": 2}.items():
        site.client.publish(topic, value)
    console.open("device/sign")

    def shows(message, pattern):
        why = f"[data-message={message}] .why"
        wait_for(lambda: re.search(pattern, browser.text(why)), lambda: browser.text(why))

    for message in ["plain", "both", "slow", "labelled"]:
        browser.reads("Why is this not showing?", f"[data-message={message}]")
        browser.click(f"[data-message={message}] summary")
    shows("plain", r"✕ false m equals 2 value 1 \d+ s old")
    shows(
        "both",
        r"all of .*✓ true a.* value 1 .*✕ false b.*10 value 7 .*unknown silent nothing has come",
    )
    shows("slow", r"✕ false a.* value 1 .*turns true in 9 min \d+ s")
    shows("labelled", r"✕ false mode.* value 2, shown as Running \d+ s old")
    site.client.publish("m", 2)
    shows("plain", r"✓ true m equals 2 value 2")


def test_what_comes_from_the_plant_stays_text(site, console, browser):
    console.start(PRESS.replace("{topic: plant/count}", "{topic: plant/count, type: text}"))
    console.open("device/sign")
    markup = "<script>window.owned=1</script><img src=x>"
    site.client.publish("plant/count", markup)
    site.client.publish("plant/jam", markup)
    browser.reads(f"Parts {markup}")
    browser.reads(f"plant/jam: '{markup}'")
    browser.reads("← reply")
    assert (
        browser.run("return window.owned") is None and browser.count("main :is(script, img)") == 0
    )
    console.open("buses")
    browser.click('main a[href="#/bus/line"]')
    browser.find(".chart.load path")


def test_a_thousand_signs_can_be_searched_on_a_phone(site, console, browser):
    buses = "".join(f'  b{b}: {{port: "@/missing{b}"}}\n' for b in range(10))
    devices = "".join(
        f"  s{n:03}: {{bus: b{n // 100}, model: inview-p44, address: {n % 100 + 1}}}\n"
        for n in range(1000)
    )
    site.write(f"http: {{listen: {console.port}}}\nbuses:\n{buses}devices:\n{devices}")
    site.start_gateway().says("console: at")
    browser.become_phone()
    console.open()
    browser.reads("Offline 1000", ".bar")
    browser.find("canvas")
    assert browser.run("return document.querySelectorAll('canvas').length") < 30
    assert browser.run("return document.documentElement.scrollWidth") <= 390
    browser.type("[type=search]", "s987")
    wait_for(lambda: browser.count(".card") == 1)
    browser.find("[data-device=s987] canvas")


def test_a_refused_reload_shows_until_it_is_mended(site, console, browser):
    console.start(PRESS)
    console.open()
    good = site.file.read_text()
    site.file.write_text(good.replace("inview-p44", "<b>p44</b>"))
    site.gateway.child.send_signal(signal.SIGHUP)
    browser.reads("unknown model '<b>p44</b>'", "#config-error")
    site.file.write_text(good)
    site.gateway.child.send_signal(signal.SIGHUP)
    wait_for(lambda: not browser.find("#config-error").is_displayed())
