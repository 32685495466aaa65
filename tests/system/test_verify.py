"""signgate verify, as a person runs it."""

import subprocess

import pytest
import yaml

from harness import PRESS, SIGNGATE, signgate, wait_for


def verify(site, model, *flags, **options):
    return signgate("verify", "--port", site.folder / "line", "--model", model, *flags, **options)


def keys_in(output):
    return output.partition("# Under the device in the plant file:\n")[2]


def test_its_keys_are_pasted_and_the_sign_works(site):
    site.write(PRESS)
    sim = site.start_simulator()
    for switch in ["download_needs_lrc", "packet_address_must_be_00"]:
        sim.order(f"set sign {switch} on")
    verified = verify(site, "inview-p44", "--address", 1, "--no-questions")
    assert verified.returncode == 0, verified.stderr
    assert "slots 442 and 443" in verified.stdout.splitlines()[0]
    assert "> :0103" in verified.stdout and "Not settled" in verified.stdout
    keys = keys_in(verified.stdout)
    assert yaml.safe_load(keys) == {"download_address": "frame", "download_lrc": True}

    site.write(PRESS + keys)
    site.start_broker()
    client = site.start_client()
    before = len(sim.history)
    site.start_gateway()
    sim.shows("Parts --")
    wait_for(lambda: client.state().get("evidence") == "confirmed")
    assert not [pages for _, pages in sim.history[before:] if "Message #" in "".join(pages)]


@pytest.mark.parametrize("model", ["titan", "ald118", "betabrite", "mitsubishi-alpha2"])
def test_a_device_that_goes_by_its_manual_needs_no_keys(site, model):
    site.write(
        'buses: {line: {port: "@/line", baud: 9600}}\n'
        f"devices: {{sign: {{bus: line, model: {model}, address: 1}}}}"
    )
    sim = site.start_simulator()
    verified = verify(site, model, "--address", 1, "--baud", 9600, "--no-questions")
    assert verified.returncode == 0, verified.stderr
    assert "it needs no keys" in verified.stdout and sim.objections == []


def test_it_asks_what_only_eyes_can_tell(site):
    site.write(PRESS.replace("inview-p44", "titan").replace("<green>", ""))
    sim = site.start_simulator()
    sim.order("set sign draws_double_tilde on")
    command = [SIGNGATE, "verify", "--port", site.folder / "line", "--model", "titan"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        output = b""
        while letter := child.stdout.read(1):
            output += letter
            if output.endswith(b"[y/n] "):
                is_wrong = b'"A~B"' in output.splitlines()[-1]
                if is_wrong:
                    sim.shows("A~~B")
                child.stdin.write(b"No\n" if is_wrong else b"y\n")
                child.stdin.flush()
                output += b"\n"
    assert yaml.safe_load(keys_in(output.decode())) == {"tilde": False}


def test_nothing_is_sent_without_consent_and_silence_is_explained(site):
    site.write(PRESS)
    sim = site.start_simulator()
    for answer in ["n\n", ""]:
        declined = verify(site, "inview-p44", input=answer)
        assert declined.returncode == 1 and "nothing was sent" in declined.stderr
    assert sim.heard == b""
    silent = verify(site, "titan", "--no-questions")
    assert silent.returncode == 1 and "signgate scan" in silent.stderr
