"""The manual against the product."""

import json
import os
import re

import pytest
import yaml

from harness import ROOT, signgate

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLES = [
    pytest.param(page, sample, id=f"{page.name}-{number}")
    for page in PAGES
    for number, sample in enumerate(re.findall(r"```yaml\n(.*?)```", page.read_text(), re.S))
]
FAULTS_CSV = re.search(r"```csv\n(.*?)```", (ROOT / "docs/alarms.md").read_text(), re.S)[1]
DEVICE_KEYS = {"variables", "messages", "points", "bindings", "slots"}
FAMILY_PAGES = {
    "alpha-industrial": "inview-p44",
    "alpha-classic": "betabrite",
    "titan": "titan",
    "ald118": "ald118",
    "alpha2": "mitsubishi-alpha2",
}


def whole_plant(page, sample):
    """Adds to a sample only what it leaves out."""
    model = FAMILY_PAGES.get(page.stem, "inview-p44")
    keys = yaml.safe_load(re.sub(r"\$\((\w+)\)", "x", sample))
    device = f"devices:\n  sign:\n    bus: line1\n    model: {model}\n"
    if set(keys) <= DEVICE_KEYS:
        if "variables" not in keys:
            sample += (
                "variables: {"
                + ", ".join(f"{n}: {{}}" for n in set(re.findall(r"{(\w+)}", sample)))
                + "}\n"
            )
        sample = device + "".join(f"    {line}\n" for line in sample.splitlines())
    elif "devices" not in keys:
        sample += device
    return (
        sample if "buses" in keys else sample + "buses: {line1: {port: /dev/ttyUSB0, baud: 9600}}\n"
    )


@pytest.mark.parametrize("page, sample", SAMPLES)
def test_every_yaml_sample_loads(page, sample, tmp_path):
    file = tmp_path / "plant.yaml"
    file.write_text(whole_plant(page, sample))
    (tmp_path / "mqtt").write_text("secret")
    (tmp_path / "faults.csv").write_text(FAULTS_CSV)
    checked = signgate(
        "check",
        "--config",
        file,
        env={**os.environ, "SIGNGATE_TOKEN": "x", "CREDENTIALS_DIRECTORY": str(tmp_path)},
    )
    assert (checked.returncode, checked.stderr) == (0, ""), file.read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page, model", FAMILY_PAGES.items())
def test_every_command_is_in_the_manual(page, model):
    text = (ROOT / f"docs/{page}.md").read_text() + (ROOT / "docs/mqtt.md").read_text()
    names = re.findall(r"^(\w+)", signgate("send", "--list", "--model", model).stdout, re.M)
    assert "info" in names and [name for name in names if f"`{name}`" not in text] == []


def test_every_key_is_in_the_manual():
    def keys_in(schema):
        if isinstance(schema, dict):
            yield from schema.get("properties", {})
        for part in (
            schema.values()
            if isinstance(schema, dict)
            else schema
            if isinstance(schema, list)
            else []
        ):
            yield from keys_in(part)

    text = "".join(page.read_text() for page in PAGES)
    keys = set(keys_in(json.loads(signgate("schema").stdout)))
    assert (
        "stale_after" in keys
        and [k for k in keys if not re.search(rf"[`. {{]{k}[`:.\n]", text)] == []
    )
