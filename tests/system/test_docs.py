"""The manual against the product."""

import json
import os
import re

import pytest
import yaml

from exports import write_those_of_the_manual
from harness import ROOT, signgate
from test_security import make_certificates

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
REFERENCE = ROOT / "docs/reference"


def name_of(page):
    return str(page.relative_to(ROOT)).removeprefix("docs/")


SAMPLES = [
    pytest.param(page, sample, id=f"{name_of(page)}-{number}")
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
    "protocols": "laserlight",
}
OLD_LINKS = [
    line
    for file in sorted(ROOT.glob("tests/released/*/links.txt"))
    for line in file.read_text().splitlines()
    if line and not line.startswith("#")
]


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
    write_those_of_the_manual(tmp_path)
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/faults.csv").write_text(FAULTS_CSV)
    (tmp_path / "users").write_text("shift-lead:operator:\n")
    if "console.pem" in sample:
        make_certificates(tmp_path)
        for kind in ("pem", "key"):
            (tmp_path / f"server.{kind}").rename(tmp_path / f"console.{kind}")
    checked = signgate(
        "check",
        "--config",
        file,
        env={**os.environ, "SIGNGATE_TOKEN": "x", "CREDENTIALS_DIRECTORY": str(tmp_path)},
    )
    assert (checked.returncode, checked.stderr) == (0, ""), file.read_text()


def anchors_of(text):
    """Those of its headings, and each `<a id>` that stands above a heading or before a link."""
    text = re.sub(r"```.*?```", "", text, flags=re.S)
    headings = re.findall(r"^#+ (.*)", text, re.M)
    above_heading = r"\s*^#"
    before_link = r"(?:(?!\n[-|\n]).)*\]\("  # In the same paragraph, item or row.
    signpost = rf'<a id="([^"]*)"></a>(?={above_heading}|{before_link})'
    signposts = re.findall(signpost, text, re.M | re.S)
    return [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings] + signposts


def links_in(page):
    return [
        ((page.parent / path).resolve() if path else page, anchor)
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    ]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    for target, anchor in links_in(page):
        assert target.exists(), target
        assert not anchor or anchor in anchors_of(target.read_text()), target


def test_the_readme_lists_every_page():
    listed = {target for target, _ in links_in(ROOT / "README.md")}
    assert [name_of(page) for page in PAGES[1:] if page.resolve() not in listed] == []


def test_every_old_link_still_leads_somewhere():
    def leads_somewhere(link):
        path, _, anchor = link.partition("#")
        page = ROOT / path
        return page.exists() and (not anchor or anchor in anchors_of(page.read_text()))

    assert "docs/faults.md#gaps-in-the-connection" in OLD_LINKS
    assert [link for link in OLD_LINKS if not leads_somewhere(link)] == []


def test_an_old_anchor_counts_only_beside_a_link_or_above_a_heading():
    text = """- <a id="linked"></a>See
  [there](there.md)
- <a id="bare"></a>Nothing
- [Another subject](other.md)

<a id="renamed"></a>

## New name
"""
    assert anchors_of(text) == ["new-name", "linked", "renamed"]


@pytest.mark.parametrize("page, model", FAMILY_PAGES.items())
def test_every_command_is_in_the_manual(page, model):
    text = (REFERENCE / f"{page}.md").read_text() + (REFERENCE / "mqtt.md").read_text()
    names = re.findall(r"^(\w+)", signgate("send", "--list", "--model", model).stdout, re.M)
    assert "info" in names and [name for name in names if f"`{name}`" not in text] == []


def sections_of(schema):
    """Each place in the plant file that has keys, as {path: (section, keys)}.

    Places that share a definition, as `devices.<name>` and `maps.<name>` do, are one section.
    """
    sections = {}

    def visit(node, path, section, definitions):
        if not isinstance(node, dict) or node.get("$ref") in definitions:
            return
        if reference := node.get("$ref"):
            definition = schema["definitions"][reference.removeprefix("#/definitions/")]
            return visit(definition, path, (reference,), definitions | {reference})
        for key, child in node.get("properties", {}).items():
            sections.setdefault(".".join(path), (section, set()))[1].add(key)
            visit(child, (*path, key), (*section, key), definitions)
        named = node.get("patternProperties", {}).values()
        for entry in (node.get("additionalProperties"), *named):
            visit(entry, (*path, "<name>"), (*section, "<name>"), definitions)
        forms = [form for word in ("allOf", "anyOf", "oneOf") for form in node.get(word, [])]
        for form in (node.get("items"), *forms):
            visit(form, path, section, definitions)

    visit(schema, (), (), set())
    return sections


def entries_in(text):
    """The (path, key) of each entry in a table of keys.

    Such a table has a column "Key", and the words before it end in "under `mqtt.tls`:" or in
    "At the top level:". Only that column counts, and only in a row that says something more.
    """
    lead = r"(?:[Uu]nder\s+`([^`]+)`|At the top level):\n\n((?:\|.*\n)+)"
    for path, table in re.findall(lead, text):
        header, _, *rows = (
            [cell.strip() for cell in re.split(r"(?<!\\)\|", line)] for line in table.splitlines()
        )
        for row in rows:
            keys = row.pop(header.index("Key"))
            if any(row) and not keys.endswith("on the bus"):
                yield from ((path, key) for key in re.findall(r"`(\w+)(?:: [^`]*)?`", keys))


def keys_without_an_entry(sections, text):
    entries = list(entries_in(text))
    assert {path for path, _ in entries} <= set(sections)
    documented = {(sections[path][0], key) for path, key in entries}
    return {
        f"{path}.{key}".lstrip(".")
        for path, (section, keys) in sections.items()
        for key in keys
        if (section, key) not in documented
    }


@pytest.fixture(scope="module")
def sections():
    return sections_of(json.loads(signgate("schema").stdout))


@pytest.fixture(scope="module")
def reference():
    return "\n".join(page.read_text() for page in PAGES if REFERENCE in page.parents)


def test_every_key_is_in_the_manual(sections, reference):
    assert "stale_after" in sections["variables.<name>"][1]
    assert keys_without_an_entry(sections, reference) == set()


@pytest.mark.parametrize(
    "row, key",
    [
        ("| `port` | | A serial port's path", "buses.<name>.port"),
        ("| `text` | The alarm's words", "alarms.<name>.rows.text"),
        ("| `zone` | Where it then shows", "alarms.<name>.escalate.zone"),
        ("| `prefix` | `homeassistant`", "home_assistant.prefix"),
        ("| `address` | | Its address in the device", "devices.<name>.points.<name>.address"),
        ("| `encoding` | The file's", "encoding"),
    ],
)
def test_a_common_word_needs_an_entry_in_its_own_section(sections, reference, row, key):
    without, removed = re.subn(rf"^{re.escape(row)}.*\n", "", reference, flags=re.M)
    word = key.rpartition(".")[2]
    assert removed == 1 and f"`{word}`" in without
    missing = keys_without_an_entry(sections, without)
    assert key in missing and all(it.endswith(word) for it in missing)
