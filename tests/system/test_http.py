"""The console's API, its guards and its metrics."""

import http.client
import json
import signal
import socket
import subprocess

import pytest

from harness import PRESS, free_port, signgate, wait_for

TOKEN = {"Authorization": "Bearer sesame"}


@pytest.fixture
def serve(site):
    site.http = free_port()

    def start(keys="token: sesame", plant=PRESS + "groups: {floor: [sign]}\n"):
        site.start(f"http: {{listen: 127.0.0.1:{site.http}, {keys}}}\n{plant}")
        site.sim.shows("Parts --")

        def ask(path, body=None, headers={}):
            connection = http.client.HTTPConnection("127.0.0.1", site.http, timeout=30)
            connection.request(
                "GET" if body is None else "POST",
                path,
                json.dumps(body) if isinstance(body, dict) else body,
                headers,
            )
            response = connection.getresponse()
            content = response.read().decode()
            return (
                response.status,
                json.loads(content) if "json" in response.getheader("Content-Type") else content,
            )

        return ask

    return start


def test_the_api_says_what_a_sign_shows_and_why(site, serve):
    ask = serve()
    site.client.publish("plant/count", "12")
    status, answer = ask("/api/devices/floor/commands/raise", {"message": "drill"}, TOKEN)
    assert (status, answer["results"]) == (
        200,
        [{"command": "raise", "device": "sign", "status": "confirmed"}],
    )
    device = ask("/api/devices/sign")[1]
    assert [(m["name"], m["state"], m["reason"]) for m in device["messages"]] == [
        ("run", "waiting", "always; behind drill"),
        ("jam", "inactive", "when plant/jam"),
        ("drill", "showing", "when raised"),
    ]
    assert (
        device["variables"][0]["source"] == "plant/count" and device["variables"][0]["age_ms"] >= 0
    )
    assert device["results"][0]["command"] == "raise"
    strip = ask("/api/faces?devices=sign,nobody")[1]["sign"]["pages"][0]["strips"][0]
    assert strip["rows"][0].startswith("11110") and len(strip["rows"]) == 7
    wait_for(lambda: any(f["kind"] == "received" for f in ask("/api/devices/sign/frames")[1]))
    wait_for(lambda: any(ask("/api/buses/line")[1]["history"]["load"]))
    assert ask("/api/preview", {"model": "titan", "markup": "<huge>x"})[1]["losses"] == [
        "<huge> is shown as <large>"
    ]
    assert ask("/api/preview", {"device": "sign", "markup": "{nope}"})[0] == 400
    for path in ["/api/devices/nobody", "/api/buses/x/frames", "/api", "/../../etc/passwd", "/%"]:
        assert ask(path)[0] == 404
    assert ask("/healthz")[1]["status"] == "ok"


def test_metrics_pass_promtool(site, serve):
    ask = serve()
    site.client.command("info")
    metrics = ask("/metrics")[1]
    subprocess.run(["promtool", "check", "metrics"], input=metrics, text=True, check=True)
    assert 'signgate_device_online{bus="line",device="sign"} 1\n' in metrics
    assert (
        'signgate_device_results_total{bus="line",device="sign",status="confirmed"} 1\n' in metrics
    )
    assert all(line.startswith(("#", "signgate_")) for line in metrics.splitlines())


def test_commands_need_the_token_the_right_origin_and_allow(site, serve):
    ask = serve("token: sesame, hosts: [signs.example]")
    show = "/api/devices/sign/commands/show"
    for headers, status in [
        ({}, 401),
        ({"Authorization": "Bearer sesamf"}, 401),
        ({**TOKEN, "Origin": "http://other.example"}, 403),
        ({**TOKEN, "Origin": "null"}, 403),
        ({**TOKEN, "Host": "other.example"}, 403),
        ({**TOKEN, "Host": "127.0.0.1.example"}, 403),
    ]:
        assert ask(show, {"text": "x"}, headers)[0] == status
    assert ask(show, None, TOKEN)[0] == 405
    assert ask("/", None, {"Host": "other.example"})[0] == 403
    assert ask("/", None, {"Host": "signs.example"})[0] == 200
    assert site.client.results() == []
    assert (
        ask("/api/devices/sign/commands/clear_memory", {}, TOKEN)[1]["results"][0]["error"]["code"]
        == "not_allowed"
    )
    assert (
        "sesame"
        not in str(ask("/api/plant"))
        + site.gateway.output
        + signgate("check", "--config", site.file).stdout
    )


def test_without_a_token_it_is_read_only_and_a_reload_can_end_it(site, serve):
    ask = serve("")
    assert ask("/api/devices/sign/commands/hide", {}, {"Authorization": "Bearer "})[0] == 403
    site.write("http: {listen: 0.0.0.0:8480}" + PRESS)
    assert "public: true" in signgate("check", "--config", site.file).stderr
    site.write(PRESS)
    site.gateway.child.send_signal(signal.SIGHUP)
    site.gateway.says("reload: done")
    with pytest.raises(ConnectionRefusedError):
        ask("/healthz")


def test_stalled_and_oversize_clients_delay_nobody(site, serve):
    ask = serve()
    stalled = [socket.create_connection(("127.0.0.1", site.http)) for _ in range(100)]
    for connection in stalled[-10:]:
        connection.sendall(b"GET /style.css HTTP/1.1\r\nHost: localhost\r\n\r\n" * 1000)
    assert stalled[0].recv(1) == b""
    assert ask("/api/preview", "x" * 300_000)[0] == 413
    assert ask("/", None, {"X-Long": "x" * 10_000})[0] == 431
    site.client.publish("plant/jam", "1")
    site.sim.shows("JAM")
    assert ask("/healthz")[0] == 200


def test_through_a_proxy_reading_needs_the_token(serve):
    ask = serve("token: sesame, hosts: signs.example")
    assert ask("/api/plant")[0] == 200
    assert ask("/api/plant", headers={"Host": "signs.example"})[0] == 401
    assert ask("/api/plant", headers={"Host": "signs.example", **TOKEN})[0] == 200
