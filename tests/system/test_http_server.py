"""The console's server: RFC 9110, long answers, and slow clients."""

import contextlib
import csv
import email.utils
import io
import socket
import sqlite3
import time

import pytest

from harness import PATIENCE, PRESS, wait_for
from web import TOKEN, Web

TABLE = "alarms: {t: {file: t.csv, topic: 'w/{word}', upload: true}}\n"


def connect(web, request, receive_buffer=None):
    connection = socket.socket()
    if receive_buffer:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, receive_buffer)
    connection.settimeout(PATIENCE)
    connection.connect(("127.0.0.1", web.port))
    if web.tls:
        connection = web.tls.wrap_socket(connection, server_hostname="localhost")
    connection.sendall(request.replace("\n", "\r\n").encode())
    return connection


def exchange(web, request):
    with connect(web, request) as connection:
        return connection.makefile("rb").read().decode()


def test_it_answers_as_rfc_9110_has_it(site):
    web = Web(site).start("token: sesame", PRESS)
    body = b'{"model": "titan", "markup": "x"}'
    head = f"POST /api/preview HTTP/1.1\nHost: localhost\nContent-Length: {len(body)}\n"
    with connect(web, head + "Expect: 100-Continue\n\n") as connection:
        assert connection.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
        connection.sendall(body)
        assert connection.recv(12) == b"HTTP/1.1 200"
    old = head.replace("1.1", "1.0") + "Expect: 100-continue\n\n" + body.decode()
    assert exchange(web, old).startswith("HTTP/1.1 200")
    assert exchange(web, "GET /healthz HTTP/1.0\n\n").startswith("HTTP/1.1 200")
    assert exchange(web, "GET /healthz HTTP/1.1\n\n").startswith("HTTP/1.1 400")
    assert exchange(web, "HEAD /api/history/csv HTTP/1.0\n\n").endswith("\r\n\r\n")

    for path, method, allowed in [
        ("/healthz", "POST", "GET, HEAD"),
        ("/api/preview", "GET", "POST"),
        ("/api/session", "PUT", "GET, POST, DELETE, HEAD"),
    ]:
        answer = web.ask(path, method=method)
        assert (answer.status, answer.headers["Allow"]) == (405, allowed)
    for path in ["/", "/nothing", "/api/devices/sign/commands/hide"]:
        date = email.utils.parsedate_to_datetime(web.ask(path).headers["Date"])
        assert abs(date.timestamp() - time.time()) < PATIENCE

    assert web.ask("/api/preview", iter([body[:9], body[9:]])).status == 200
    assert web.ask("/api/preview", iter([b" " * 100_000] * 3)).status == 413
    for path in ["/api/history", "/api/report", "/api/alarms/page"]:
        assert web.ask(f"{path}?search={'x' * 201}").status == 400
    assert web.ask("/api/report?since=1h&until=2h").status == 400


def write_history(site, count):
    """In the released format, with many events in each millisecond."""
    (site.folder / "state").mkdir()
    with contextlib.closing(sqlite3.connect(site.folder / "state/test.history.db")) as database:
        database.executescript(
            "CREATE TABLE events (number INTEGER PRIMARY KEY, at INTEGER NOT NULL, event TEXT,"
            " name TEXT, device TEXT, text TEXT, priority TEXT, detail TEXT, seconds REAL);"
            "CREATE INDEX events_by_time ON events (at); PRAGMA user_version = 1"
        )
        start = int(time.time() - 3600) * 1000
        database.executemany(
            "INSERT INTO events (at, event, name, text) VALUES (?, 'raised', ?, ?)",
            ((start + n // 1500, n, "A long text " * 10) for n in range(count)),
        )
        database.commit()


def test_an_export_is_whole_or_breaks_off_visibly(site):
    write_history(site, 60_000)
    web = Web(site).start("token: sesame", PRESS)
    path = "/api/history/csv?event=raised"
    without_chunks = exchange(web, f"GET {path} HTTP/1.0\n\n").split("\r\n\r\n", 1)[1]
    for text in [web.ask(path).body.decode(), without_chunks]:
        assert [int(row["name"]) for row in csv.DictReader(io.StringIO(text))] == list(
            range(60_000)
        )

    with connect(web, f"GET {path} HTTP/1.0\n\n", 4096) as connection:
        assert connection.recv(12) == b"HTTP/1.1 200"
        (site.folder / "state").rename(site.folder / "gone")
        with pytest.raises(ConnectionResetError):
            connection.makefile("rb").read()


def start_with_large_answers(site, keys="", tls=None):
    rows = "".join(f"{bit},{'A long text ' * 20}\n" for bit in range(50))
    (site.folder / "t.csv").write_text("bit,text\n" + rows)
    web = Web(site, tls=tls).start("token: sesame, " + keys, TABLE + PRESS)
    for word in range(40):
        site.client.publish(f"w/{word}", 2**50 - 1)
    wait_for(lambda: len(web.ask("/api/alarms").body) > 900_000)
    return web


def stalled_reader(web):
    client = connect(web, "GET /api/alarms HTTP/1.1\nHost: localhost\nConnection: close\n\n", 4096)
    assert client.recv(12) == b"HTTP/1.1 200"
    return client


def stalled_upload(web):
    client = connect(
        web,
        "POST /api/tables/t/check HTTP/1.1\nHost: localhost\nAuthorization: Bearer sesame\n"
        "Connection: close\nContent-Length: 4000000\n\n",
    )
    client.sendall(b"x" * 3_999_999)
    return client


@pytest.mark.parametrize("stall, count", [(stalled_reader, 40), (stalled_upload, 9)])
def test_the_slowest_client_makes_room_for_a_new_one(site, stall, count):
    """Together they would hold more than 32 MB. The benchmark measures what they do hold."""
    web = start_with_large_answers(site)
    clients = [stall(web) for _ in range(count)]
    assert web.ask("/api/devices/sign/commands/info", {}, TOKEN).status == 200

    def gets_its_answer(client):
        with contextlib.suppress(ConnectionError):
            if stall is stalled_upload:
                client.sendall(b"x")
            return client.makefile("rb").read().endswith(b"}")

    assert not gets_its_answer(clients[0]) and gets_its_answer(clients[-1])
