// Eclipse Tahu's own client and codec, driven by JSON lines.
// Usage: tahu.js host|node PORT [GZIP|DEFLATE]
import { createRequire } from "node:module";
import { createInterface } from "node:readline";

const require = createRequire(import.meta.url);
const [role, port, algorithm] = process.argv.slice(2);
const url = `mqtt://127.0.0.1:${port}`;

const isLong = (value) => typeof value?.toNumber === "function";
const say = (event) =>
  console.log(JSON.stringify(event, (_, value) => (isLong(value) ? value.toNumber() : value)));
const onOrder = (obey) =>
  createInterface({ input: process.stdin })
    .on("line", (line) => obey(JSON.parse(line)))
    .on("close", () => process.exit());

function host() {
  const codec = require("sparkplug-payload").get("spBv1.0");
  const client = require("mqtt").connect(url, { reconnectPeriod: 50 });
  client.on("connect", () => client.subscribe("spBv1.0/#", { qos: 1 }, () => say("ready")));
  client.on("message", (topic, bytes, { qos }) => {
    if (!/\/(STATE|.CMD)\//.test(topic)) say({ topic, qos, ...codec.decodePayload(bytes) });
  });
  onOrder(({ topic, ...payload }) =>
    client.publish(topic, Buffer.from(codec.encodePayload(payload))),
  );
}

function node() {
  const client = require("sparkplug-client").newClient({
    serverUrl: url,
    username: "",
    password: "",
    groupId: "Plant",
    edgeNode: "Line1",
    clientId: "tahu",
    version: "spBv1.0",
  });
  let count = { name: "Press/Count", type: "Int32", value: -42 };
  const options = algorithm && { compress: true, algorithm };
  const stamped = (...metrics) => ({ timestamp: Date.now(), metrics });
  const birth = () => {
    client.publishNodeBirth(
      stamped({ name: "Node Control/Rebirth", type: "Boolean", value: false }),
      options,
    );
    client.publishDeviceBirth(
      "PLC",
      stamped(count, { name: "Jam", type: "Boolean", value: false }),
      options,
    );
    say("born");
  };
  client.on("birth", birth);
  client.on("ncmd", birth);
  onOrder((metric) => {
    if (metric.name === count.name) count = metric;
    client.publishDeviceData("PLC", stamped(metric), options);
  });
}

({ host, node })[role]();
