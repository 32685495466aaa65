"""The page of alarms in headless Chromium."""

import signal

import pytest
from selenium.webdriver import Keys

from harness import flood, wait_for

ROWS = "".join(f"      - {{bit: {bit}, text: Fault {bit}}}\n" for bit in range(25))
ALARMS = f"""
alarms:
  faults:
    topic: plant/{{line}}/faults
    zone: "{{line}}"
    rows:
{ROWS}
  calls:
    topic: andon/{{station}}
    priority: medium
    latch: reset
    rows: [{{bit: 0, text: "<img src=x> Material"}}]
devices:
  sign: {{model: screen, messages: {{faults: {{each: faults}}}}}}
"""
ALL_BITS = 2**25 - 1
PLACES = """
return [...document.querySelectorAll(".alarm")].map((row) => [
  row.dataset.alarm,
  ...[...row.querySelectorAll("[name=ack], [name=shelf]")].map((button) => {
    const { x, y } = button.getBoundingClientRect();
    return [x, y];
  }),
]);
"""


def raise_all(console, lines):
    """25 alarms on each."""
    flood(console.site.port, [(f"plant/line{n}/faults", ALL_BITS) for n in range(1, lines + 1)])
    wait_for(lambda: console.ask("alarms/page")["total"] == 25 * lines, "all alarms")


def ids(console, state):
    return {alarm["id"] for alarm in console.ask(f"alarms/page?state={state}&limit=500")["alarms"]}


def listed(browser):
    return [place[0] for place in browser.run(PLACES)]


def row(alarm):
    return f'[data-alarm="{alarm}"]'


def test_the_button_beside_a_search_asks_and_takes_only_what_was_listed(site, console, browser):
    console.start(ALARMS)
    raise_all(console, 20)
    console.operate("alarms")
    browser.reads("500 Active 500 Unacknowledged", ".counts")
    browser.type("[type=search]", "line7")
    browser.reads("Acknowledge 25 listed")
    browser.click("[name=listed]")
    browser.click("dialog [name=cancel]")

    place = browser.click("[name=listed]")
    browser.reads("Acknowledge these 25 alarms?", "dialog")
    browser.click_at(browser.middle_of("dialog [name=confirm]"), count=2)
    browser.click_at(place, count=2)
    # Behind the question, one ends and comes again, and another joins the search's answer.
    for word in [ALL_BITS - 1, ALL_BITS]:
        site.client.publish("plant/line7/faults", word)
    site.client.publish("andon/line7", 1)
    browser.reads("26 Active 26 Unacknowledged", ".counts")
    browser.click("dialog [name=confirm]")
    browser.says("Acknowledged 24 of 25 alarms")
    assert ids(console, "acknowledged") == {f"faults/line7/{bit}" for bit in range(1, 25)}

    browser.type("[type=search]", "line8")
    browser.reads("25 Active 25 Unacknowledged", ".counts")
    browser.click("[name=listed]")
    browser.click("dialog [name=confirm]")
    browser.says("Acknowledged 25 alarms.")
    assert len(ids(console, "acknowledged")) == 49


def test_a_double_click_is_one_action_on_one_alarm(site, console, browser):
    console.start(ALARMS)
    raise_all(console, 1)
    console.operate("alarms")
    browser.reads("1–25 of 25")
    first, second, third = listed(browser)[:3]

    # The second click comes when the first has had its effect, which is the worst moment.
    place = browser.click(row(first) + " [name=ack]")
    browser.reads("acknowledged by token", row(first))
    browser.click_at(place, count=2)
    browser.choose("ttl", "8h")
    place = browser.click(row(second) + " [name=shelf]")
    browser.find(row(second) + " [name=shelf][aria-disabled=false][aria-label^=Unshelve]")
    browser.click_at(place, count=2)
    browser.says(f"({second}) for 8 h.")

    browser.click(row(third) + " [name=ack]")
    browser.says(f"({third}).")
    assert ids(console, "acknowledged") == {first, third} and ids(console, "shelved") == {second}
    browser.click(row(second) + " [name=shelf]")
    browser.says("Unshelved")
    assert ids(console, "shelved") == set()


def test_rows_keep_their_place_and_no_click_is_lost_beside_a_chatterer(site, console, browser):
    console.start(ALARMS)
    site.client.publish("plant/line1/faults", 255)
    console.operate("alarms")
    browser.reads("1–8 of 8")
    site.client.publish("plant/line2/faults", 1)
    chatterer = "faults/line2/0"
    wait_for(lambda: listed(browser)[0] == chatterer, "the newest on top")
    browser.point_at(browser.middle_of(row(chatterer)))
    browser.skip(1)
    places = browser.run(PLACES)
    steady = listed(browser)[1:]

    for turn, alarm in enumerate(steady):
        place = browser.middle_of(row(alarm) + " [name=ack]")
        mouse = {"button": "left", "clickCount": 1, **place}
        browser.devtools("Input.dispatchMouseEvent", type="mousePressed", **mouse)
        site.client.publish("plant/line2/faults", turn % 2)
        browser.reads("unacknowledged" if turn % 2 else "cleared", row(chatterer))
        browser.devtools("Input.dispatchMouseEvent", type="mouseReleased", **mouse)
        browser.says(f"({alarm}).")
        assert browser.run(PLACES) == places
    assert ids(console, "acknowledged") == set(steady)

    site.client.publish("plant/line1/faults", 0)
    browser.reads("cleared", row(steady[-1]))
    assert browser.has_focus(row(steady[-1]) + " [name=ack][aria-disabled=true]")
    site.client.publish("plant/line2/faults", 0)
    browser.reads("cleared", row(chatterer))
    browser.click(row(chatterer) + " [name=shelf]")
    browser.says(f"Shelved Fault 0 ({chatterer})")
    site.client.publish("plant/line3/faults", 4)
    browser.reads("1 new: Fault 2 (faults/line3/2)", "#arrivals")
    assert browser.run(PLACES) == places

    # The mouse and the focus are left lying on the list.
    browser.skip(30)
    wait_for(lambda: listed(browser) == ["faults/line3/2"], "the list to catch up")
    assert browser.text("#arrivals") == "" and browser.has_focus(".steady")


@pytest.mark.parametrize("change", ["a row above", "a row below", "a search's answer"])
def test_a_press_on_what_has_only_just_come_there_does_nothing(site, console, browser, change):
    console.start(ALARMS)
    site.client.publish("plant/line1/faults", 1)
    # With a second call, the newer one would move the older.
    if change != "a row below":
        site.client.publish("andon/weld", 1)
    console.operate("alarms")
    browser.reads(f"Acknowledge {1 if change == 'a row below' else 2} listed")
    aim = "[name=listed]" if change == "a row below" else row("faults/line1/0") + " [name=ack]"
    place = browser.middle_of(aim)
    # However slow this computer is, the press follows the move at once.
    browser.run(
        "const [x, y] = arguments, list = document.querySelector('.steady ul');"
        "new MutationObserver(() => document.elementFromPoint(x, y).click())"
        "  .observe(list, { childList: true })",
        place["x"],
        place["y"],
    )
    if change == "a search's answer":
        browser.pick("[type=search]", "weld")
    else:
        site.client.publish("plant/line2/faults" if change == "a row above" else "andon/paint", 1)
    browser.says("The list moved just as you pressed")
    assert ids(console, "acknowledged") == set()


def test_thousands_are_counted_filtered_sorted_and_paged(site, console, browser):
    console.start(ALARMS)
    raise_all(console, 84)
    site.client.command("ack", "plant", all=True)
    site.client.publish("andon/weld", 1)
    console.open("alarms")
    browser.reads("2,101 Active 1 Unacknowledged 0 Escalated 2,100 Acknowledged", ".counts")
    assert listed(browser)[0] == "calls/weld/0"
    browser.reads("<img src=x> Material")

    for search in ["line84", "line1"]:
        browser.type("[type=search]", search)
        wanted = {f"faults/{search}/{bit}" for bit in range(25)}
        wait_for(lambda: set(listed(browser)) == wanted, search)
    browser.choose("priority", "medium")
    browser.reads("None matches. The plant has 2,101 active alarms.")
    browser.click("[name=unfilter]")
    browser.choose("zone", "line10")
    browser.choose("order", "id")
    wait_for(lambda: listed(browser) == [f"faults/line10/{bit}" for bit in range(25)], "line10")

    browser.choose("zone", "")
    for line in range(1, 21):
        site.client.command("shelve", "plant", zone=f"line{line}", ttl="1h")
    for bit in [0, 1]:
        site.client.command("unshelve", "plant", alarm=f"faults/line1/{bit}")
    browser.reads("498 Shelved", ".counts")
    browser.click(".counts [name=shelved]")
    for first in range(1, 450, 50):
        browser.reads(f"{first}–{first + 49} of 498")
        browser.click("[name=next]")
    browser.reads("451–498 of 498")
    assert listed(browser)[-1] == "faults/line20/24"

    # One that the filter leaves out is announced too, and can be reached.
    site.client.publish("andon/paint", 1)
    browser.reads("1 new", "#arrivals")
    browser.click("[name=update]")
    wait_for(lambda: listed(browser)[0] == "calls/paint/0", "the new call")


def test_a_call_is_answered_and_reset_with_the_keyboard_alone(site, console, browser):
    console.start(ALARMS)
    site.client.publish("plant/line1/faults", 127)
    for word in [1, 0]:
        site.client.publish("andon/weld", word)
    console.open()

    browser.tab_to("[name=sign-in]")
    browser.press(Keys.ENTER, "sesame", Keys.ENTER)
    browser.reads("token", "#user")
    browser.tab_to('nav a[href="#/alarms"]', backwards=True)
    browser.press(Keys.ENTER)
    browser.reads("1–8 of 8")
    first, second = listed(browser)[:2]
    browser.tab_to(row(first) + " [name=ack]")
    browser.press(Keys.ARROW_DOWN, Keys.ENTER)
    browser.reads("acknowledged by token", row(second))
    assert ids(console, "acknowledged") == {second} and browser.has_focus(row(second) + " button")

    browser.tab_to("[name=listed]", backwards=True)
    browser.press(Keys.ENTER)
    assert browser.has_focus("dialog [name=cancel]")
    browser.press(Keys.TAB, Keys.ENTER)
    browser.says("Acknowledged 7 alarms.")
    assert browser.has_focus("[name=listed]")

    browser.press("/", "weld")
    browser.reads("1–1 of 1")
    browser.reads("latched", ".alarm")
    browser.tab_to(".alarm [name=reset]")
    browser.press(Keys.SPACE)
    browser.says("Reset <img src=x> Material (calls/weld/0).")
    assert "calls/weld/0" not in ids(console, "")


def test_a_reload_leaves_rows_focus_selection_text_and_scroll_alone(site, console, browser):
    console.start(ALARMS)
    raise_all(console, 4)
    console.operate("alarms")
    browser.type("[type=search]", "fault")
    browser.reads("Acknowledge 50 listed")
    alarm = listed(browser)[40]
    browser.click(row(alarm) + " [name=ack]")
    browser.says(f"({alarm}).")
    browser.run(
        "getSelection().selectAllChildren(arguments[0])", browser.find(row(alarm) + " strong")
    )
    look = "return [scrollY, String(getSelection()), document.activeElement]"
    before, places = browser.run(look), browser.run(PLACES)
    assert before[0] > 0 and before[1].startswith("Fault")

    site.file.write_text(site.file.read_text() + "  hall: {model: screen}\n")
    site.gateway.child.send_signal(signal.SIGHUP)
    wait_for(lambda: "2 offline" in browser.text("#health"), "the new plant")
    assert browser.run(look) == before and browser.run(PLACES) == places
    assert browser.find("[type=search]").get_property("value") == "fault"

    site.gateway.stop()
    browser.reads("No contact with the gateway", "#banner")
    browser.click(row(listed(browser)[39]) + " [name=ack]")
    browser.says("No answer from the gateway")
