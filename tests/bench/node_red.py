"""The flows to compare with: mqtt in, a function, and serial request."""

import json

from harness import ROOT, Process
from stand import exchange_time

MODULES = ROOT / "build/node-red/node_modules"

SEND = """
bytes.push(-bytes.reduce((a, b) => a + b) & 255);
return {payload: ":" + Buffer.from(bytes).toString("hex").toUpperCase() + "\\r\\n"};
"""

# The quickest for a lone value: it is a frame of its own.
EACH_VALUE = """
if (!msg.topic) return null;
const bytes = [1, 6, 0, Number(msg.topic.split("/")[2]), msg.payload >> 8, msg.payload & 255];
"""

# The quickest on a full wire: each sign in turn gets all its newest values in one frame.
NEWEST_VALUES = """
const wire = context.get("wire") || {signs: SIGNS, due: new Set(), busy: false};
context.set("wire", wire);
const [, source, register] = (msg.topic || "").split("/");
for (const sign of !source ? [] : SHARED ? Object.keys(wire.signs) : [source]) {
  wire.signs[sign][register] = Number(msg.payload);
  wire.due.add(sign);
}
if (source && wire.busy) return null;
const [sign] = wire.due;
wire.busy = wire.due.delete(sign);
if (!wire.busy) return null;
const words = wire.signs[sign];
const bytes = [Number(sign), 16, 0, 0, 0, words.length, 2 * words.length];
bytes.push(...words.flatMap((word) => [word >> 8, word & 255]));
"""


def start_for_each_value(site):
    start(site, EACH_VALUE, registers=1)


def start_for_newest_values(site, owned, shared=False):
    signs = {address: [0] * len(registers) for address, registers in owned.items()}
    function = NEWEST_VALUES.replace("SIGNS", json.dumps(signs))
    start(site, function.replace("SHARED", json.dumps(shared)), max(map(len, signs.values())))


def start(site, function, registers):
    """The function also gets each reply or timeout, as a message without a topic."""
    nodes = [
        {
            "id": "values",
            "type": "mqtt in",
            "topic": "v/#",
            "qos": "0",
            "datatype": "utf8",
            "broker": "broker",
            "wires": [["frame"]],
        },
        {"id": "frame", "type": "function", "func": function + SEND, "wires": [["request"]]},
        {"id": "request", "type": "serial request", "serial": "port", "wires": [["frame"]]},
    ]
    flow = [
        {"id": "tab", "type": "tab"},
        *({**node, "z": "tab", "x": 0, "y": 0} for node in nodes),
        {
            "id": "broker",
            "type": "mqtt-broker",
            "broker": "127.0.0.1",
            "port": str(site.port),
            "autoConnect": True,
            "protocolVersion": "4",
        },
        # A pty takes only 8N1; the simulator paces it as 7E2 all the same.
        {
            "id": "port",
            "type": "serial-port",
            "serialport": str(site.folder / "line"),
            "serialbaud": "9600",
            "databits": "8",
            "parity": "none",
            "stopbits": "1",
            "newline": "\\n",
            "bin": "false",
            "out": "char",
            "addchar": "",
            # As patient as signgate: 100 ms on top of the frames' own time.
            "responsetimeout": str(round(100 + 1000 * exchange_time(registers))),
        },
    ]
    (site.folder / "flows.json").write_text(json.dumps(flow))
    settings = {
        "flowFile": "flows.json",
        "httpAdminRoot": False,
        "httpNodeRoot": False,
        "uiHost": "127.0.0.1",
        "credentialSecret": False,
        "telemetry": {"enabled": False},
        "nodesDir": str(MODULES / "node-red-node-serialport"),
    }
    (site.folder / "settings.js").write_text(f"module.exports = {json.dumps(settings)};")
    site.gateway = site.keep(
        Process(["node", MODULES / "node-red/red.js", "--userDir", site.folder])
    )
    site.gateway.says("Connected to broker")
    site.gateway.says("opened at")
