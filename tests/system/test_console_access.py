"""Signing in, roles, uploads and proxies in headless Chromium."""

import pytest

from browser import HOST_NAME
from harness import wait_for
from proxy import Nginx

TABLE = "bit,text,priority\n0,Guard open,high\n1,Oil low,medium\n2,Filter due,low\n"
PLANT = """
alarms:
  faults: {file: faults.csv, upload: true, topic: "plant/{line}/faults"}
devices:
  sign: {model: screen, messages: {faults: {each: faults}}}
"""
USERS = {"vera": "viewer", "otto": "operator", "enid": "engineer"}


@pytest.fixture(autouse=True)
def table(site):
    (site.folder / "faults.csv").write_text(TABLE)


def test_a_wrong_token_is_said_at_the_form_and_any_alphabet_works(console, browser):
    console.start(PLANT, http="token: Schlüssel, public: false")
    console.open("alarms")
    wait_for(lambda: browser.has_focus("[name=token]"), "the form")
    browser.press("Schlussel\n")
    browser.reads("wrong", ".sign-in [role=alert]")
    assert browser.text("nav") == ""
    browser.press("Schlüssel\n")
    browser.reads("No alarm is active.")
    assert browser.run("return document.cookie") == ""
    browser.click("[name=sign-out]")
    browser.find("main [name=token]")


def test_each_role_has_its_controls_and_the_page_says_who_acted(site, console, browser):
    console.start(PLANT, http="token: sesame, users_file: users, public: false", users=USERS)
    site.client.publish("plant/p1/faults", 1)
    site.client.command("show", text="Cake")
    controls = {
        "alarms": ("Guard open", "[name=ack]", "operator"),
        "notices": ("Cake", "[name=remove]", "operator"),
        "compose": ("Cake", "[name=send]", "operator"),
        "tables": ("3 rows", "[type=file]", "engineer"),
    }
    console.open()
    for name, role in USERS.items():
        console.sign_in_as(name)
        assert browser.text("#user") == f"{name} {role}"
        for page, (words, control, needed) in controls.items():
            console.open(page)
            browser.reads(words)
            may = role in [needed, "engineer"]
            assert browser.count(control) == may
            assert (f"It takes an {needed}" in browser.text()) != may
        browser.click("[name=sign-out]")

    console.open("alarms")
    console.sign_in_as("otto")
    browser.click("[name=ack]")
    browser.reads("acknowledged by otto")

    console.open("compose")
    browser.type("[name=markup]", "Half a thought")
    console.change_user("remove", "otto")
    browser.reads("The session of otto has ended.")
    console.change_user("add", "otto", "--role", "operator", input="otto-password\n")
    site.gateway.says("the file has changed, and lists 3")
    console.sign_in_as("otto")
    assert browser.find("[name=markup]").get_property("value") == "Half a thought"

    browser.choose("priority", "emergency")
    browser.click("[name=send]")
    browser.reads("Post this as an emergency, on 1 sign?", "dialog")
    browser.click("dialog [name=cancel]")
    browser.click("[name=sign-out]")
    browser.click("[name=other-way]")
    browser.press("sesame\n")
    browser.reads("token engineer", "#user")
    wait_for(lambda: browser.find("[name=markup]").get_property("value") == "", "an empty form")
    assert browser.find("[name=priority]").get_property("value") == "high"
    assert [notice["text"] for notice in console.ask("notices")["notices"]] == ["Cake"]


def test_a_console_without_a_token_says_that_it_is_read_only(site, console, browser):
    console.start(PLANT.replace("upload: true, ", ""), http="")
    site.client.publish("plant/p1/faults", 1)
    console.open("alarms")
    browser.reads("Guard open")
    browser.reads("This console is read-only")
    assert browser.count("[name=ack], [name=sign-in]") == 0 and "Tables" not in browser.text("nav")


def test_a_table_is_checked_applied_and_taken_back(site, console, browser):
    def upload(content):
        file = site.folder / "export.csv"
        file.write_text(content)
        browser.find("[type=file]").send_keys(str(file))

    def alarms():
        return sorted(alarm["text"] for alarm in console.ask("alarms/page")["alarms"])

    console.start(PLANT)
    site.client.publish("plant/p1/faults", 1, retain=True)
    console.operate("tables")
    upload("x" * (console.ask("tables")["largest_upload"] + 1))
    browser.says("export.csv is too large: it has 16.1 MB, and the limit is 16 MB")
    upload(TABLE.replace("medium", "urgentish"))
    browser.says("Found 1 error in export.csv")
    browser.reads("export.csv:3:", ".errors")
    browser.reads("urgentish", ".errors")
    assert not browser.find("[name=apply]").is_displayed()

    upload(TABLE.replace("Guard open", "Gate open").replace("2,Filter due", "3,Belt slips"))
    browser.reads("3 rows: 1 added, 1 changed, 1 removed")
    browser.reads("text: Guard open → Gate open", ".changed")
    browser.reads("Belt slips", ".added")
    browser.reads("Filter due", ".removed")
    assert alarms() == ["Guard open"]
    browser.click("[name=apply]")
    browser.says("The table faults now uses export.csv")
    wait_for(lambda: alarms() == ["Gate open"], "the new text")

    browser.click("[name=previous]")
    browser.reads("text: Gate open → Guard open", ".changed")
    browser.click("[name=apply]")
    browser.says("now uses the previous file")
    wait_for(lambda: alarms() == ["Guard open"], "the old text")

    upload(TABLE + "".join(f"{bit},More,low\n" for bit in range(3, 9)))
    browser.click("[name=apply]")
    browser.says("6 added")
    browser.click("[name=previous]")
    browser.click("[name=apply]")
    browser.reads("Remove these 6 rows? Their alarms end", "dialog")
    browser.click("dialog [name=confirm]")
    browser.says("6 removed")


@pytest.mark.parametrize("path", ["/", "/signs/"])
def test_it_works_behind_nginx_with_debians_parameters_on_any_port(site, console, browser, path):
    console.start(PLANT, http=f"token: sesame, hosts: [{HOST_NAME}]")
    site.client.publish("plant/p1/faults", 1)
    location = f"location {path} {{ include proxy_params; proxy_pass {console.url}; }}"
    nginx = site.keep(Nginx(site.folder, "", location))
    browser.driver.get(f"http://{HOST_NAME}:{nginx.port}{path}#/alarms")
    browser.type("main [name=token]", "sesame\n")
    browser.click("[name=ack]")
    browser.says("Acknowledged Guard open")
    site.gateway.stop()
    browser.reads("No contact with the gateway", "#banner")


def test_behind_a_bare_proxy_pass_reading_needs_the_token_unless_public(site, console, browser):
    console.start(PLANT, http=f"token: sesame, public: false, hosts: [{HOST_NAME}]")
    site.client.publish("plant/p1/faults", 1)
    nginx = site.keep(Nginx(site.folder, f"proxy_pass {console.url};"))
    browser.driver.get(f"http://{HOST_NAME}:{nginx.port}/#/alarms")
    browser.find("main [name=token]")
    assert browser.run("return fetch('api/alarms').then((answer) => answer.status)") == 401
    browser.type("[name=token]", "sesame\n")
    browser.click("[name=ack]")
    browser.says("Acknowledged Guard open")


def test_a_refusal_far_down_the_page_is_in_sight(site, console, browser):
    console.start(PLANT, http="users_file: users", users={"otto": "operator"})
    for line in range(16):
        site.client.publish(f"plant/p{line}/faults", 7)
    console.open("alarms")
    browser.reads("1–48 of 48")
    browser.click("header [name=sign-in]")
    console.sign_in_as("otto")
    place = browser.middle_of(".alarm:nth-of-type(40) [name=ack]")
    # The session ends in another tab, just before the click.
    browser.run(
        "const [x, y] = arguments, headers = { 'X-Requested-With': 'signgate' };"
        "const button = document.elementFromPoint(x, y);"
        "return fetch('api/session', { method: 'DELETE', headers }).then(() => button.click())",
        place["x"],
        place["y"],
    )
    browser.says("Refused:")
    assert browser.run("return scrollY") > 900
