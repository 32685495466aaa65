"""The plain flow to compare with: mqtt in, one function 06 frame for each value, serial request."""

import json

from harness import ROOT, Process

MODULES = ROOT / "build/node-red/node_modules"

FRAME = """
const alarm = msg.topic === "alarm";
const value = alarm ? 45 : Number(msg.payload);
const register = alarm ? (msg.payload === "1" ? 100 : 101) : Number(msg.topic.split("/").pop());
const bytes = [1, 6, 0, register, value >> 8, value & 255];
bytes.push(-bytes.reduce((a, b) => a + b) & 255);
msg.payload = ":" + Buffer.from(bytes).toString("hex").toUpperCase() + "\\r\\n";
return msg;
"""


def start(site):
    inputs = [
        {
            "id": topic,
            "type": "mqtt in",
            "topic": topic,
            "qos": "0",
            "datatype": "utf8",
            "broker": "broker",
            "wires": [["frame"]],
        }
        for topic in ["v/#", "alarm"]
    ]
    nodes = [
        *inputs,
        {"id": "frame", "type": "function", "func": FRAME, "outputs": 1, "wires": [["request"]]},
        {"id": "request", "type": "serial request", "serial": "port", "wires": [[]]},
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
            "responsetimeout": "200",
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
