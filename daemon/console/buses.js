// The buses, and each one's load over time.

import { ask, known } from "./api.js";
import { badge, box, fill, link, make, oneLine, panel, span, table } from "./dom.js";
import { trustBadge } from "./face.js";
import { framesView } from "./frames.js";

/** @import { BusDetail, Plant, View } from "./types.js" */

const SAMPLES = 300;
const SVG = "http://www.w3.org/2000/svg";

/** @type {(kind: string, title: string, values: number[], top: number, span: string) => HTMLElement} */
function chart(kind, title, values, top, since) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", `0 0 ${SAMPLES} 100`);
  svg.setAttribute("preserveAspectRatio", "none");
  const steps = values.map((value) => `V${(100 - (100 * value) / top).toFixed(1)}h1`).join("");
  svg
    .appendChild(document.createElementNS(SVG, "path"))
    .setAttribute("d", `M${SAMPLES - values.length} 100${steps}V100z`);
  const scale = kind === "load" ? "100%" : String(top);
  return box(
    `chart ${kind}`,
    box("axis", make("h2", {}, title), scale),
    svg,
    box("axis", span("", since), span("", "now")),
  );
}

/** @type {(name: string) => View} */
export function busView(name) {
  const path = `buses/${encodeURIComponent(name)}`;
  const heading = box("bar");
  const charts = box("panel charts");
  const devices = box("");
  const frames = framesView(path);

  async function refresh() {
    /** @type {BusDetail} */
    const bus = await ask(path);
    const { load, retries, timeouts, interval_ms: interval } = bus.history;
    const since = `${(SAMPLES * interval) / 60000} min ago`;
    const top = Math.max(4, ...retries, ...timeouts);
    fill(
      heading,
      make("h1", {}, bus.name),
      badge(bus.up ? "open" : "down"),
      span("quiet", `${bus.port} · ${bus.line}`),
      span("problem", bus.trouble),
    );
    fill(
      charts,
      chart("load", `Load: ${Math.round(100 * (load.at(-1) ?? 0))}%`, load, 1, since),
      chart("retries", `Retries: ${bus.retries}`, retries, top, since),
      chart("timeouts", `Timeouts: ${bus.timeouts}`, timeouts, top, since),
    );
    fill(
      devices,
      table(
        ["Device", "State", "Model", "Shows"],
        [...known.devices.values()]
          .filter((device) => device.bus === name)
          .map((device) => [
            make("a", { href: link("device", device.name) }, device.name),
            trustBadge(device),
            device.model,
            oneLine(device.text ?? ""),
          ]),
      ),
    );
    await frames.refresh();
  }

  return {
    element: box("stack", box("", heading, charts), panel("Devices", devices), frames.element),
    refresh,
  };
}

/** @returns {View} */
export function busListView() {
  const list = box("");

  async function refresh() {
    /** @type {Plant} */
    const plant = await ask("plant");
    fill(
      list,
      table(
        ["Bus", "State", "Port", "Line", "Devices", "Frames", "Retries", "Timeouts"],
        plant.buses.map((bus) => [
          make("a", { href: link("bus", bus.name) }, bus.name),
          badge(bus.up ? "open" : "down"),
          span("mono", bus.port),
          bus.line,
          ...[bus.devices, bus.frames, bus.retries, bus.timeouts].map(String),
        ]),
      ),
    );
  }

  return { element: panel("Buses", list), refresh };
}
