"""TLS, WebSockets, logins and ACLs against Mosquitto."""

import os
import subprocess

import pytest

from harness import PRESS, ROOT, free_port, signgate, wait_for

SECRET = "c0rrect: horse"


def make_certificates(folder):
    def issue(name, *more):
        subprocess.run(
            [
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "ec",
                "-pkeyopt",
                "ec_paramgen_curve:prime256v1",
                "-nodes",
                "-days",
                "2",
                "-subj",
                f"/CN={name}",
                "-keyout",
                f"{name}.key",
                "-out",
                f"{name}.pem",
                *more,
            ],
            cwd=folder,
            check=True,
            capture_output=True,
        )

    issue("ca")
    issue("stranger")
    signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    issue("server", *signed, "-addext", "subjectAltName=DNS:localhost")
    issue("client", *signed)


def start_second_listener(site, scheme, more=""):
    """The test's own client keeps the plain port."""
    make_certificates(site.folder)
    port = free_port()
    settings = f"allow_anonymous true\nlistener {port} 127.0.0.1\nsocket_domain ipv4\n{more}\n"
    if scheme.startswith("ws"):
        settings += "protocol websockets\n"
    if scheme in ("mqtts", "wss"):
        settings += (
            f"cafile {site.folder}/ca.pem\ncertfile {site.folder}/server.pem\nkeyfile"
            f" {site.folder}/server.key"
        )
    site.start_broker(settings)
    site.start_client()
    return port


MUTUAL = "tls: {ca_file: ca.pem, cert_file: client.pem, key_file: client.key}"


@pytest.mark.parametrize(
    "scheme, host, listener, keys",
    [
        ("mqtts", "localhost", "", "tls: {ca_file: ca.pem}"),
        ("mqtts", "localhost", "require_certificate true", MUTUAL),
        ("mqtts", "127.0.0.1", "", "tls: {ca_file: ca.pem, verify_hostname: false}"),
        ("ws", "127.0.0.1", "", ""),
        ("wss", "localhost", "", "tls: {ca_file: ca.pem}"),
    ],
)
def test_each_transport_carries_the_main_job(site, scheme, host, listener, keys):
    port = start_second_listener(site, scheme, listener)
    site.write(PRESS, keys, f"{scheme}://{host}:{port}")
    sim = site.start_simulator()
    site.start_gateway()
    site.client.sees("sg/status", "online")
    site.client.publish("plant/count", "3")
    sim.shows("Parts 3")


@pytest.mark.parametrize(
    "url, listener, keys, cause",
    [
        ("mqtts://127.0.0.1", "", "tls: {ca_file: ca.pem}", "wrong host name"),
        ("mqtts://localhost", "", "", "certificate is not trusted"),
        ("mqtts://localhost", "", "tls: {ca_file: stranger.pem}", "certificate is not trusted"),
        (
            "mqtts://localhost",
            "require_certificate true",
            "tls: {ca_file: ca.pem}",
            "client certificate",
        ),
        (
            "mqtts://localhost",
            "",
            MUTUAL.replace("client.key", "ca.key"),
            "matching PEM certificate",
        ),
        ("mqtt://localhost", "", "", "check the scheme"),
    ],
)
def test_a_tls_failure_names_its_cause(site, url, listener, keys, cause):
    port = start_second_listener(site, "mqtts", listener)
    site.write(PRESS, keys, f"{url}:{port}")
    site.start_gateway().says(cause)
    assert "sg/status" not in site.client.last


def start_guarded_broker(site):
    passwords = site.folder / "passwords"
    passwords.touch()
    for user in ["signgate", "scada"]:
        subprocess.run(["mosquitto_passwd", "-b", passwords, user, SECRET], check=True)
    acl = (ROOT / "config/mosquitto.acl").read_text().replace("signgate/plant1", "sg")
    (site.folder / "acl").write_text(acl)
    site.start_broker(f"password_file {passwords}\nacl_file {site.folder}/acl")
    return site.start_client(login=("scada", SECRET))


@pytest.mark.parametrize(
    "way",
    [
        f'password: "{SECRET}"',
        "password_file: secret",
        "password_env: SIGN_SECRET",
        "password_credential: secret",
    ],
)
def test_a_password_comes_from_anywhere_and_goes_nowhere(site, way):
    client = start_guarded_broker(site)
    (site.folder / "secret").write_bytes(b"\xef\xbb\xbf" + SECRET.encode() + b"\r\n")
    site.write(PRESS, f"username: signgate, {way}")
    environment = {**os.environ, "SIGN_SECRET": SECRET, "CREDENTIALS_DIRECTORY": str(site.folder)}
    site.start_simulator()
    site.start_gateway("--log-level", "debug", env=environment)
    client.sees("sg/status", "online")
    assert client.command("info")["status"] == "confirmed"
    checked = signgate("check", "--config", site.file, env=environment)
    site.gateway.stop()
    everything = checked.stdout + checked.stderr + site.gateway.output + str(client.last)
    assert "horse" not in everything
    assert b"horse" not in (site.folder / "state/test.db").read_bytes()


def test_a_secret_that_only_the_service_has_is_a_warning_for_check(site):
    site.write(PRESS, "username: u, password_credential: secret")
    checked = signgate("check", "--config", site.file)
    assert checked.returncode == 0 and "LoadCredential" in checked.stderr
    assert signgate("run", "--config", site.file).returncode == 2


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_a_wrong_password_is_named(site, version):
    start_guarded_broker(site)
    site.write(PRESS, f"username: signgate, password: battery, version: {version}")
    site.start_gateway().says("refused the user name, password")
    assert "battery" not in site.gateway.output


def test_an_acl_that_denies_publishing_is_named(site):
    start_guarded_broker(site)
    site.write(PRESS, f'username: scada, password: "{SECRET}"')
    site.start_gateway().says("denied publishing to sg/status; check its ACL")


def test_the_example_acl_covers_all_that_the_gateway_publishes(site):
    start_guarded_broker(site)
    site.broker.stop()
    with (site.folder / "acl").open("a") as acl:
        acl.write("topic read #\n")
    site.start_broker(f"password_file {site.folder}/passwords\nacl_file {site.folder}/acl")
    client = site.start_client(login=("scada", SECRET))
    site.write(
        "sparkplug: {group: Plant, node: Signs}\nhome_assistant: {discovery: true}\n"
        "variables: {rate: {sparkplug: Other/Line1, metric: Rate}}\n" + PRESS,
        f'username: signgate, password: "{SECRET}", version: 5',
    )
    site.start_simulator()
    site.start_gateway()
    for start in [
        "homeassistant/text/",
        "spBv1.0/Other/NCMD/",
        "spBv1.0/Plant/DBIRTH/",
        "sg/plant/state",
    ]:
        wait_for(lambda: any(topic.startswith(start) for topic in list(client.last)), start)
    site.gateway.stop()
    wait_for(lambda: "spBv1.0/Plant/NDEATH/Signs" in client.last)
    assert "denied" not in site.gateway.output
