"""The console's chime in headless Chromium."""

from harness import wait_for
from test_console_alarms import ALARMS

COUNT_NOTES = """
window.notes = 0;
const { start } = OscillatorNode.prototype;
OscillatorNode.prototype.start = function (when) {
  notes += this.context.state === "running";
  start.call(this, when);
};
"""


def test_the_sound_is_off_until_chosen_is_remembered_and_says_if_it_is_blocked(
    site, console, browser
):
    def notes():
        return browser.run("return notes")

    console.start(ALARMS)
    browser.devtools("Page.addScriptToEvaluateOnNewDocument", source=COUNT_NOTES)
    console.open("buses")
    site.client.publish("plant/line1/faults", 1)
    browser.reads("Alarms 1", "nav")
    assert browser.text("[name=sound]") == "Sound off" and notes() == 0
    browser.click("[name=sound]")
    browser.reads("Sound on", "header")

    browser.driver.get("about:blank")
    console.open("history")
    browser.reads("The browser blocks the alarm sound", "footer")
    assert notes() == 0
    browser.click("[name=sound]")
    wait_for(lambda: notes() == 3, "the chime for what is waiting")
    assert "blocks" not in browser.text("footer")
    browser.skip(3)
    site.client.publish("plant/line1/faults", 3)
    wait_for(lambda: notes() == 6, "the chime for a new alarm", timeout=20)
    browser.skip(30)
    wait_for(lambda: notes() == 9, "the reminder")

    site.client.command("ack", "plant", all=True)
    browser.reads("Alarms 0", "nav")
    browser.skip(30)
    clock = browser.text("#clock")
    wait_for(lambda: browser.text("#clock") != clock, "another refresh")
    assert notes() == 9
