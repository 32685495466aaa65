"""The console in headless Chromium."""

import os
import shutil
import signal

import pytest
import yaml
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

import test_alarms
from harness import PRESS, free_port, wait_for

LIT_LEDS = """
const canvas = document.querySelector(arguments[0] + " canvas");
if (!canvas) return null;
const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
const lit = { red: 0, green: 0 };
for (let y = 4; y < canvas.height; y += 8) for (let x = 4; x < canvas.width; x += 8) {
  const at = 4 * (y * canvas.width + x);
  lit.red += data[at] > 200;
  lit.green += data[at + 1] > 150;
}
return { ...lit, size: [canvas.width / 8, canvas.height / 8] };
"""


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--window-size=1440,900",
        ]:
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        self.driver = webdriver.Chrome(
            service=Service(shutil.which("chromedriver")), options=options
        )
        self.run = self.driver.execute_script

    def stop(self):
        self.driver.quit()

    def find(self, selector):
        return wait_for(lambda: self.driver.find_elements(By.CSS_SELECTOR, selector), selector)[0]

    def text(self, selector="main"):
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def reads(self, words, selector="main"):
        wait_for(
            lambda: words in self.text(selector), lambda: f"{words!r} in {self.text(selector)!r}"
        )

    def lights(self, test, selector="main"):
        wait_for(lambda: (lit := self.run(LIT_LEDS, selector)) and test(lit), "the LEDs")

    def type(self, selector, keys):
        self.find(selector).clear()
        self.find(selector).send_keys(keys)


@pytest.fixture
def browser(site):
    site.address = f"127.0.0.1:{free_port()}"
    return site.keep(Browser())


def open_console(site, browser, plant):
    site.start(f"http: {{listen: {site.address}, token: sesame}}\n{plant}")
    browser.driver.get(f"http://{site.address}/")


def test_the_wall_follows_values_alarms_and_outages(site, browser):
    open_console(
        site,
        browser,
        PRESS
        + "  oneway: {bus: line, model: alpha-420, address: 2, protocol: control, messages: {m:"
        " {text: Hi}}}\n",
    )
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


def test_a_name_beyond_ascii_has_its_pages(site, browser):
    open_console(site, browser, PRESS.replace("sign:", "Öfen:").replace("line", "Süd"))
    for page, words in [("device/Öfen", "drill"), ("bus/Süd", "Öfen")]:
        browser.driver.get(f"http://{site.address}/#/{page}")
        browser.reads(words)
        browser.find("#banner[hidden]")


def test_a_composed_message_reaches_the_sign_and_payloads_stay_text(site, browser):
    open_console(
        site,
        browser,
        PRESS.replace("count: {topic: plant/count}", "count: {topic: plant/count, type: text}"),
    )
    browser.find('nav a[href="#/compose"]').click()
    browser.type("[name=markup]", "x" * 90)
    browser.reads("109 of 100 bytes")
    assert not browser.find("[name=send]").is_enabled()
    browser.type("[name=markup]", '<yellow>Say "hi"')
    browser.reads("27 of 100 bytes")
    browser.lights(lambda lit: lit["red"] == lit["green"] > 0)
    assert yaml.safe_load(browser.text("pre"))["messages"]["notice"]["text"] == '<yellow>Say "hi"'
    browser.find("[name=send]").click()
    browser.reads("the token is missing or wrong")
    browser.type("[name=token]", "sesame")
    browser.find("[name=send]").click()
    site.sim.shows('Say "hi"')
    browser.reads("confirmed", ".outcome")

    browser.type("[name=markup]", "Draft")
    browser.reads('"Draft"', "pre")
    site.file.write_text(site.file.read_text().replace("id: test", "id: renamed"))
    site.gateway.child.send_signal(signal.SIGHUP)
    browser.reads("renamed", "#gateway")
    browser.reads('"Draft"', "pre")
    site.gateway.says("connected to", 2)

    attack = "<script>window.owned=1</script><img src=x>"
    site.client.publish("plant/count", attack)
    site.client.publish("plant/jam", attack)
    browser.driver.get(f"http://{site.address}/#/device/sign")
    browser.reads(f"Parts {attack}")
    browser.reads(f"plant/jam: '{attack}'")
    browser.reads("from the show command, for")
    browser.reads("← reply")
    assert browser.run(
        "return [window.owned, document.querySelector('main script, main img')]"
    ) == [None, None]
    browser.driver.get(f"http://{site.address}/#/bus/line")
    browser.find(".chart.load path")


def test_a_thousand_signs_can_be_searched_on_a_phone(site, browser):
    buses = "".join(f'  b{b}: {{port: "@/missing{b}"}}\n' for b in range(10))
    devices = "".join(
        f"  s{n:03}: {{bus: b{n // 100}, model: inview-p44, address: {n % 100 + 1}}}\n"
        for n in range(1000)
    )
    site.write(f"http: {{listen: {site.address}}}\nbuses:\n{buses}devices:\n{devices}")
    site.start_gateway().says("console: at")
    browser.driver.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride",
        {"width": 390, "height": 800, "deviceScaleFactor": 2, "mobile": True},
    )
    browser.driver.get(f"http://{site.address}/")
    browser.reads("Offline 1000", ".bar")
    browser.find("canvas")
    assert browser.run("return document.querySelectorAll('canvas').length") < 30
    assert browser.run("return document.documentElement.scrollWidth") <= 390
    browser.type("[type=search]", "s987")
    wait_for(
        lambda: browser.run("return document.querySelectorAll('.card:not([hidden])').length") == 1
    )
    browser.find("[data-device=s987] canvas")


def test_alarms_are_acknowledged_and_shelved_and_their_history_is_exported(site):
    port = free_port()
    client, sim = test_alarms.start(
        site, f"http: {{listen: {port}, token: sesame}}" + test_alarms.ONE_SIGN
    )
    client.publish("plant/<img src=x>/faults", 8)
    sim.shows("<img src=x>: =1+1")  # so that it has lasted, and ranks among the longest
    for word in [0, 8]:
        client.publish("plant/<img src=x>/faults", word)
    client.publish("plant/p1/faults", 1)
    browser = site.keep(Browser())
    browser.driver.get(f"http://127.0.0.1:{port}/")
    wait_for(browser.find('nav a[href="#/alarms"]').is_displayed)
    browser.find('nav a[href="#/alarms"]').click()
    browser.reads("Active alarms: 2")
    browser.reads("faults/<img src=x>/3")
    assert browser.run("return document.querySelectorAll('main img').length") == 0

    def press(name, value=""):
        browser.find(f'button[name="{name}"]' + (value and f'[value="{value}"]')).click()

    press("ack-all")
    browser.reads("token", ".problem")
    browser.type("input[name=token]", "sesame")
    press("ack", "faults/p1/0")
    sim.shows("(Guard)")
    browser.reads("acknowledged")
    press("shelve", "faults/p1/0")
    sim.shows("<img src=x>: =1+1")
    press("unshelve", "faults/p1/0")
    sim.shows("p1: Guard")
    press("ack-all")
    sim.shows("(Guard)")

    browser.find('nav a[href="#/history"]').click()
    browser.reads("faults/<img src=x>/3\t=1+1\t2", ".panels .panel")
    browser.reads("=1+1", ".panels .panel + .panel")
    browser.reads("unshelved", ".stack > .panel")
    browser.type("input[type=search]", "img src")
    wait_for(lambda: "unshelved" not in browser.text(".stack > .panel"))
    browser.driver.execute_cdp_cmd(
        "Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(site.folder)}
    )
    press("export")
    wait_for((site.folder / "test-history.csv").exists)
    exported = (site.folder / "test-history.csv").read_text(encoding="utf-8-sig")
    assert exported.startswith("time,event") and ",'=1+1," in exported and "Guard" not in exported


def test_a_refused_reload_shows_until_it_is_mended(site, browser):
    open_console(site, browser, PRESS)
    good = site.file.read_text()
    site.file.write_text(good.replace("inview-p44", "<b>p44</b>"))
    site.gateway.child.send_signal(signal.SIGHUP)
    browser.reads("unknown model '<b>p44</b>'", "#config-error")
    site.file.write_text(good)
    site.gateway.child.send_signal(signal.SIGHUP)
    wait_for(lambda: not browser.find("#config-error").is_displayed())
