"""Who may use the console: roles, sessions, guesses, HTTPS and a proxy."""

import csv
import io
import json
import re
import signal
import ssl
import subprocess

import pytest

from harness import ROOT, signgate, wait_for
from proxy import Nginx
from test_alarms import events, history
from test_security import make_certificates
from web import PASSWORD, ROLES, TOKEN, Web, basic

CLOSED = "users_file: users, token: sesame, public: false"
PLANT = """
alarms: {t: {file: t.csv, topic: faults, upload: true, latch: reset}}
buses: {line: {port: "@/line"}}
devices: {sign: {bus: line, model: inview-p44, messages: {m: {each: t}}}}
"""
ACK = "/api/devices/plant/commands/ack"


@pytest.fixture
def web(site):
    (site.folder / "t.csv").write_text("bit,text\n0,Guard\n1,Oil\n2,Air\n3,Jam\n")
    return Web(site)


def documented_routes():
    for row in (ROOT / "docs/reference/http.md").read_text().splitlines():
        if cells := re.match(r"\|(.*?)\| *(anyone|viewer|operator|engineer) *\|", row):
            for method, path in re.findall(r"`(GET|POST|DELETE) (/[^`?]*)", cells[1]):
                yield method, path, cells[2]


def test_each_route_takes_the_role_that_the_manual_gives_it_and_no_less(site, web):
    web.start(CLOSED + ", user_header: X-User", PLANT)
    ranks = ["anyone", *ROLES]
    callers = [("anyone", {}), ("engineer", TOKEN)]
    for role in ROLES:
        callers += [(role, basic(role)), (role, web.sign_in(role)), (role, {"X-User": role})]
    # Signing out comes last, as it ends those sessions.
    routes = sorted(documented_routes(), key=lambda route: route[0] == "DELETE")
    assert len(routes) > 35
    for method, path, needed in routes:
        name = {"buses": "line", "tables": "t"}.get((path.split("/") + [""])[2], "sign")
        path = path.replace("NAME", name).replace("COMMAND", "info")
        for role, headers in callers:
            answer = web.ask(path, None if method == "GET" else "{}", headers, method)
            if ranks.index(role) < ranks.index(needed):
                assert answer.status == (401 if role == "anyone" else 403), (path, role)
            else:
                assert answer.status in (200, 400, 404, 422), (path, role, answer.body)
                assert answer.status == 200 or method != "GET", (path, role, answer.body)


def test_an_operator_cannot_reset_a_sign_even_if_it_is_named_plant(web):
    web.start(
        CLOSED, PLANT.replace("sign:", "plant:").replace("each: t", "text: Hi").split("}}", 1)[1]
    )
    assert web.ask("/api/devices/plant/commands/reset", {}, basic("operator")).status == 403
    assert web.ask("/api/devices/plant/commands/hide", {}, basic("operator")).status == 200


def test_a_session_outlasts_a_restart_and_ends_at_sign_out_removal_or_a_new_password(site, web):
    web.start(CLOSED, PLANT)
    cookie = web.ask("/api/session", {"user": "Operator", "password": PASSWORD}).headers[
        "Set-Cookie"
    ]
    assert "HttpOnly" in cookie and "SameSite=Strict" in cookie and "Max-Age" not in cookie
    leaving, staying, removed, changed = map(
        web.sign_in, ["viewer", "viewer", "operator", "engineer"]
    )
    assert web.ask(ACK, {"all": True}, {**removed, "Origin": "http://127.0.0.1:1"}).status == 403
    assert web.ask("/api/session", None, leaving, "DELETE").status == 200
    assert web.ask("/api/plant", None, leaving).status == 401

    site.gateway.stop(signal.SIGKILL)
    site.start_gateway().says("console: at")
    statuses = [
        web.ask("/api/plant", None, it).status for it in (leaving, staying, removed, changed)
    ]
    assert statuses == [401, 200, 200, 200]
    assert web.ask("/api/plant", None, basic("engineer")).status == 200

    assert web.user("remove", "operator").returncode == 0
    assert web.user("add", "engineer", "--role", "engineer", password="another one").returncode == 0
    for headers in [removed, changed, basic("engineer")]:
        web.answers(401, "/api/plant", headers)
    for headers in [staying, basic("engineer", "another one")]:
        assert web.ask("/api/plant", None, headers).status == 200
    stored = "".join(
        file.read_text() for file in [site.folder / "users", site.folder / "state/test.sessions"]
    )
    assert PASSWORD not in stored + site.gateway.output and staying["Cookie"][-20:] not in stored


def test_an_ended_session_stays_ended_but_a_slip_in_the_file_ends_none(site, web):
    web.start(CLOSED, PLANT)
    file = site.folder / "users"
    before = file.read_text()
    monitor, removed, changed = map(web.sign_in, ROLES)
    holder = {"Cookie": web.ask("/api/session", {"token": "sesame"}).headers["Set-Cookie"]}
    for slip in [file.unlink, lambda: file.write_text(before.replace(":viewer", ":veiwer"))]:
        slip()
        web.answers(401, "/api/plant", monitor)
        file.write_text(before)
        web.answers(200, "/api/plant", monitor)

    assert web.ask("/api/plant", None, holder).status == 200
    web.user("remove", "operator")
    web.user("add", "engineer", "--role", "engineer", password="another one")
    web.answers(401, "/api/plant", changed)
    site.reload(web.plant(CLOSED.replace("sesame", "another"), PLANT))
    site.reload(web.plant(CLOSED, PLANT))
    file.write_text(before)
    web.answers(200, "/api/plant", basic("operator"))
    statuses = [web.ask("/api/plant", None, it).status for it in (removed, changed, holder)]
    assert statuses == [401, 401, 401]


def test_a_slip_in_the_users_file_gives_nobody_a_higher_role(site, web):
    web.start("users_file: users, user_header: X-User, proxy_role: operator", PLANT)
    file = site.folder / "users"
    before = file.read_text()

    def role_of(name):
        return web.ask("/api/session", None, {"X-User": name}).json["role"]

    for slip in [file.unlink, lambda: file.write_text(before.replace(":viewer", ":veiwer"))]:
        wait_for(lambda: role_of("unlisted") == "operator")
        slip()
        wait_for(lambda: role_of("unlisted") == "viewer")
        assert role_of("viewer") == "viewer"
        file.write_text(before)


def test_guesses_are_slowed_but_a_script_with_an_old_password_holds_up_nobody(web):
    web.start(CLOSED, PLANT)
    for _ in range(30):
        assert web.ask("/api/plant", None, basic("viewer", "an old one")).status == 401
    assert web.ask("/api/plant", None, TOKEN).status == 200
    for address, guess in enumerate(
        [lambda n: basic("viewer", n), lambda n: {"Authorization": f"Bearer {n}"}]
    ):
        far = {"X-Forwarded-For": f"192.0.2.{address}"}
        answers = [web.ask("/api/plant", None, {**guess(n), **far}) for n in range(40)]
        slowed = [answer for answer in answers if answer.status == 429]
        assert len(slowed) > 25 and 1 <= int(slowed[0].headers["Retry-After"]) <= 3
        assert web.ask("/api/plant", None, TOKEN).status == 200
        web.answers(200, "/api/plant", {**basic("operator"), **far})


def test_the_history_and_the_alarms_say_who(site, web):
    web.start(CLOSED, PLANT)
    site.client.publish("faults", 15)
    wait_for(lambda: web.ask("/api/alarms", None, TOKEN).json["count"] == 4)
    web.ask(ACK, {"alarm": "t/0", "by": "somebody else"}, basic("operator"))
    web.ask(ACK, {"alarm": "t/1"}, TOKEN)
    web.ask(ACK, {"alarm": "t/2", "by": "=panel"}, TOKEN)
    site.client.command("ack", device="plant", alarm="t/3", by="operator")
    names = ["operator", "token", "=panel (sender's word)", "operator (sender's word)"]
    wait_for(
        lambda: [a.get("by") for a in json.loads(site.client.last["sg/plant/alarms"])["alarms"]]
        == names
    )
    web.ask("/api/devices/sign/commands/show", {"text": "Break"}, web.sign_in("operator"))
    wait_for(lambda: [e["by"] for e in events(site) if e["event"] == "notice"] == ["operator"])
    assert [e["by"] for e in events(site) if e["event"] == "acknowledged"] == names
    rows = csv.DictReader(io.StringIO(history(site, "--csv", "--search", "panel")))
    assert {row["by"] for row in rows} == {"'=panel (sender's word)"}


def test_signgate_user_changes_only_that_user_and_refuses_what_is_wrong(site, web):
    site.write(web.plant("users_file: users", PLANT))
    file = site.folder / "users"
    assert "'signgate user add' makes it" in signgate("check", "--config", site.file).stderr
    assert web.user("add", "hall-tv", "--role", "viewer").returncode == 0
    assert file.stat().st_mode & 0o007 == 0
    file.write_text("# ours\n" + file.read_text())
    file.chmod(0o664)
    before = file.read_text()
    for words, password, cause in [
        (["add", "a", "--role", "viewer"], "short", "8 to"),
        (["add", "a", "--role", "admin"], PASSWORD, "--role"),
        (["add", "a:b", "--role", "viewer"], PASSWORD, "':'"),
        (["add", "Token", "--role", "viewer"], PASSWORD, "stands for the token"),
        (["remove", "nobody"], "", "no user 'nobody'"),
    ]:
        refused = web.user(*words, password=password)
        assert refused.returncode != 0 and cause in refused.stderr and file.read_text() == before
    assert web.user("add", "lead", "--role", "operator", "--no-password").returncode == 0
    assert file.read_text().startswith(before) and file.stat().st_mode & 0o777 == 0o664
    assert web.user("list").stdout.split() == "hall-tv viewer lead operator (no password)".split()


def served_certificate(port):
    return ssl.get_server_certificate(("127.0.0.1", port))


def test_https_takes_a_new_certificate_at_a_reload_and_keeps_the_old_one_for_a_bad_one(site, web):
    folder = site.folder
    make_certificates(folder)
    web.tls = ssl.create_default_context(cafile=folder / "ca.pem")

    def with_files(cert, key):
        return f"{CLOSED}, tls: {{cert_file: {cert}, key_file: {key}}}"

    web.start(with_files("server.pem", "server.key"), PLANT)
    site.gateway.says("at https://")
    assert "; Secure" in web.ask("/api/session", {"token": "sesame"}).headers["Set-Cookie"]
    large = b"bit,text\n0,Guard\n" + b"\n" * 600_000
    assert web.ask("/api/tables/t/check", large, TOKEN).json["removed"]["count"] == 3
    assert b"https://" in Web(site, web.port).ask("/healthz").body

    for cert, key, cause in [
        ("server.pem", "client.key", "not the key"),
        ("server.key", "server.key", "no certificate"),
        ("server.pem", "server.pem", "no private key"),
    ]:
        site.write(web.plant(with_files(cert, key), PLANT))
        site.gateway.child.send_signal(signal.SIGHUP)
        site.gateway.says(cause)
        assert served_certificate(web.port) == (folder / "server.pem").read_text()
    site.reload(web.plant(with_files("client.pem", "client.key"), PLANT))
    assert served_certificate(web.port) == (folder / "client.pem").read_text()


def test_the_manuals_nginx_snippet_names_the_user(site, web):
    folder = site.folder
    make_certificates(folder)
    web.start("users_file: users, public: false, user_header: X-User, hosts: signs.example", PLANT)
    hashed = subprocess.check_output(["openssl", "passwd", "-6", PASSWORD], text=True)
    (folder / "logins").write_text(f"engineer:{hashed}unlisted:{hashed}")
    snippet = re.search(
        r"```nginx\nserver \{(.*?)\}\n```", (ROOT / "docs/users.md").read_text(), re.S
    )[1]
    for theirs, ours in {
        "listen 8443 ssl;": "",
        "/etc/ssl/signs": folder / "server",
        "/etc/nginx/users": folder / "logins",
        "8480": web.port,
    }.items():
        assert theirs in snippet
        snippet = snippet.replace(theirs, str(ours))
    nginx = site.keep(Nginx(folder, "", snippet, "ssl"))
    front = Web(site, nginx.port, ssl.create_default_context(cafile=folder / "ca.pem"))
    address = f"signs.example:{nginx.port}"
    page = {"Host": address, "Origin": f"https://{address}", "X-Requested-With": "signgate"}

    assert web.ask("/api/plant").status == 401
    assert front.ask("/api/plant", None, {**page, "X-User": "engineer"}).status == 401
    unlisted = {**page, **basic("unlisted"), "X-User": "engineer"}
    assert front.ask("/api/session", None, unlisted).json["user"] == "unlisted"
    assert front.ask(ACK, {"all": True}, unlisted).status == 403
    large = b"bit,text\n0,Guard\n" + b"\n" * 2_000_000
    assert front.ask("/api/tables/t/apply", large, {**page, **basic("engineer")}).status == 200
    wait_for(lambda: b",engineer," in front.ask("/api/history/csv", None, unlisted).body)
