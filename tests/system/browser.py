"""Headless Chromium, and the console of a test's gateway in it."""

import json
import os
import shutil
import urllib.request

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from harness import PATIENCE, free_port, signgate, wait_for

# The only name that the browser can resolve. It stands for this computer.
HOST_NAME = "signs.test"
# The seconds that a person takes to read what they press.
REACTION = 0.5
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

# The middle of an element, if a press there would reach it. If not, it may be scrolled to.
REACHABLE_MIDDLE = """
const element = document.querySelector(arguments[0]);
if (!element?.checkVisibility()) return null;
const { left, right, top, bottom } = element.getBoundingClientRect();
const [x, y] = [(left + right) / 2, (top + bottom) / 2];
if (element.contains(document.elementFromPoint(x, y))) return { x, y };
if (arguments[1]) element.scrollIntoView({ block: "center" });
return null;
"""
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--autoplay-policy=document-user-activation-required",
    f"--host-resolver-rules=MAP {HOST_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        self.driver = webdriver.Chrome(
            service=Service(shutil.which("chromedriver")), options=options
        )
        self.run = self.driver.execute_script
        self.home = self.driver.current_window_handle
        self._open_tab()

    def _open_tab(self):
        self.driver.switch_to.new_window("tab")
        self.resize(1440, 900)

    def finish(self):
        """Leaves nothing for the next test, and fails this one if a script has."""
        log = [entry["message"] for entry in self.driver.get_log("browser")]
        self.devtools("Storage.clearCookies")
        self.driver.close()
        self.driver.switch_to.window(self.home)
        self._open_tab()
        assert [line for line in log if "Uncaught" in line or "Content Security" in line] == []

    def stop(self):
        self.driver.quit()

    def devtools(self, command, **arguments):
        return self.driver.execute_cdp_cmd(command, arguments)

    def resize(self, width, height, mobile=False):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": mobile}
        self.devtools("Emulation.setDeviceMetricsOverride", **size)

    def become_phone(self):
        self.resize(390, 800, mobile=True)
        self.devtools("Emulation.setTouchEmulationEnabled", enabled=True)

    def skip(self, seconds):
        """The page then takes that much more time to have passed."""
        self.run(
            "const now = performance.now.bind(performance), more = 1000 * arguments[0];"
            "performance.now = () => now() + more",
            seconds,
        )

    def find(self, selector):
        return wait_for(lambda: self.driver.find_elements(By.CSS_SELECTOR, selector), selector)[0]

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((it) => it.innerText)"
        return [" ".join(text.split()) for text in self.run(script, selector)]

    def count(self, selector):
        return self.run("return document.querySelectorAll(arguments[0]).length", selector)

    def text(self, selector="main"):
        return " ".join(self.texts(selector))

    def reads(self, words, selector="main"):
        wait_for(
            lambda: words in self.text(selector), lambda: f"{words!r} in {self.text(selector)!r}"
        )

    def says(self, words):
        """What an action did. It must be in sight, wherever the page is scrolled."""
        self.reads(words, "#outcome")
        assert self.run(REACHABLE_MIDDLE, "#outcome", False)

    def lights(self, test, selector="main"):
        wait_for(lambda: (lit := self.run(LIT_LEDS, selector)) and test(lit), "the LEDs")

    def has_focus(self, selector):
        return self.run("return document.activeElement.matches(arguments[0])", selector)

    def middle_of(self, selector):
        return wait_for(lambda: self.run(REACHABLE_MIDDLE, selector, True), f"{selector} in reach")

    def point_at(self, place):
        self.devtools("Input.dispatchMouseEvent", type="mouseMoved", **place)

    def click_at(self, place, count=1):
        """A `count` of 2 is the second click of a double click."""
        for kind in ["mousePressed", "mouseReleased"]:
            self.devtools(
                "Input.dispatchMouseEvent", type=kind, button="left", clickCount=count, **place
            )

    def click(self, selector):
        place = self.middle_of(selector + ":not([aria-disabled=true])")
        self.skip(REACTION)
        self.point_at(place)
        self.click_at(place)
        return place

    def tap(self, selector):
        place = self.middle_of(selector + ":not([aria-disabled=true])")
        self.skip(REACTION)
        self.devtools("Input.dispatchTouchEvent", type="touchStart", touchPoints=[place])
        self.devtools("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def press(self, *keys):
        self.skip(REACTION)
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def tab_to(self, selector, backwards=False):
        self.find(selector)
        for _ in range(40):
            if self.has_focus(selector):
                return
            shift = webdriver.Keys.SHIFT if backwards else ""
            self.driver.switch_to.active_element.send_keys(shift, webdriver.Keys.TAB)
        raise AssertionError(f"Tab does not reach {selector}")

    def type(self, selector, keys):
        """In place of what is there."""
        field = self.find(selector)
        field.send_keys(webdriver.Keys.CONTROL, "a")
        field.send_keys(keys or webdriver.Keys.DELETE)

    def pick(self, selector, value):
        """As the browser's own picker of dates and times does."""
        script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))"
        self.run(script, self.find(selector), value)

    def choose(self, name, value):
        self.find(f'[name={name}] option[value="{value}"]')
        Select(self.find(f"[name={name}]")).select_by_value(value)

    def download(self, selector, file):
        self.devtools("Page.setDownloadBehavior", behavior="allow", downloadPath=str(file.parent))
        self.click(selector)
        wait_for(file.exists, file.name)
        return file.read_text(encoding="utf-8-sig")


class Console:
    """A site's gateway with a console. Its token is `sesame`, unless a test says otherwise."""

    def __init__(self, site, browser):
        self.site, self.browser = site, browser
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/"

    def start(self, plant, http="token: sesame", users=(), **options):
        """`users` gives the roles by name. Each password is the name and `-password`."""
        site = self.site
        site.write(f"http: {{listen: {self.port}, {http}}}\n{plant}")
        for name, role in dict(users).items():
            self.change_user("add", name, "--role", role, input=f"{name}-password\n")
        # The client hears an event for each of thousands of alarms, and a result behind them.
        site.start_broker("allow_anonymous true\nmax_queued_messages 0")
        site.start_client()
        if "buses:" in plant:
            site.start_simulator()
        site.start_gateway(**options).says("console: at")
        site.client.sees("sg/status", "online")

    def change_user(self, *arguments, **options):
        done = signgate("user", "--config", self.site.file, *arguments, **options)
        assert done.returncode == 0, done.stderr

    def open(self, page=""):
        self.browser.driver.get(f"{self.url}#/{page}")
        # Within one document, the old page is there until the browser has told the script.
        self.browser.run("return new Promise((done) => setTimeout(done))")

    def operate(self, page):
        """Opens a page, and signs in with the token."""
        self.open(page)
        self.browser.click("header [name=sign-in]")
        self.browser.type("[name=token]", "sesame\n")
        self.browser.reads("token", "#user")

    def sign_in_as(self, name):
        self.browser.type("[name=user]", name)
        self.browser.type("[name=password]", f"{name}-password\n")
        self.browser.reads(name, "#user")

    def ask(self, path):
        """What the gateway itself says."""
        request = urllib.request.Request(f"{self.url}api/{path}")
        request.add_header("Authorization", "Bearer sesame")
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(request, timeout=PATIENCE) as answer:
            return json.load(answer)
