"""Every page of the console at 390 px, with 500 alarms, in headless Chromium."""

from test_console_alarms import ALARMS, ids, listed, raise_all, row
from test_console_report import SHIFTS, a_bad_shift, start_after

PLANT = (
    SHIFTS
    + ALARMS.replace("  calls:", "  more: {file: more.csv, upload: true, topic: more}\n  calls:")
    + """
  press:
    description: The long press at the far end of the second hall
    bus: line
    model: inview-p44
    variables: {count: {topic: plant/a/rather/long/topic/for/the/count/of/good/parts}}
    messages:
      jam: {text: "JAM {count}", when: {all: [{topic: jam}, {not: {variable: count, above: 5}}]}}
buses: {line: {port: "@/line"}}
"""
)
# What is off the screen, and the controls that are too small for a thumb.
OUT_OF_REACH = """
const seen = (selector) =>
  [...document.querySelectorAll(selector)].filter((it) => it.checkVisibility());
const outside = seen("main *, .top *, footer *").filter((it) => {
  const { left, right } = it.getBoundingClientRect();
  return !it.closest(".alarm .state") && (left < 0 || right > 390.5);
});
const small = seen("a, button, select, summary, input:not(label *), label").filter((it) => {
  const { width, height } = it.getBoundingClientRect();
  return Math.min(width, height) < 43.5;
});
return [...outside, ...small].map((it) => it.outerHTML.slice(0, 120));
"""
PAGES = {
    "": "The long press",
    "device/press": "Why is this not showing?",
    "notices": "Remove",
    "compose/press": "Remove",
    "report": "Guard open",
    "history": "raised",
    "buses": "9600",
    "bus/line": "← reply",
    "tables": "Go back",
    "alarms": "Acknowledge 50 listed",
}


def test_all_is_in_reach_of_a_thumb(site, console, browser):
    (site.folder / "more.csv").write_text("bit,text\n0,More\n")
    start_after(console, a_bad_shift(), PLANT)
    raise_all(console, 20)
    site.client.command(
        "show", "press", text="A notice that is longer than a phone is wide, by far"
    )
    console.operate("")
    browser.become_phone()
    for page, words in PAGES.items():
        console.open(page)
        browser.reads(words)
        browser.run("for (const it of document.querySelectorAll('details')) it.open = true")
        assert browser.run(OUT_OF_REACH) == [], page
        assert browser.run("return document.documentElement.scrollWidth") == 390, page

    far_down = listed(browser)[30]
    browser.tap(row(far_down) + " [name=ack]")
    browser.says(f"({far_down}).")
    assert ids(console, "acknowledged") == {far_down} and listed(browser)[30] == far_down

    browser.tap("[name=menu]")
    browser.middle_of("[name=sign-out]")
    assert browser.run(OUT_OF_REACH) == []
    browser.tap('nav a[href="#/notices"]')
    browser.tap("[name=remove]")
    browser.says("Removed")
