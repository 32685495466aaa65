// The buses, and each one's load over time.

import { get } from "./api.js";
import { trustBadge } from "./face.js";
import { liveFrames } from "./frames.js";
import { html, nothing } from "./lit.js";
import { badge, link, listing, mono, panel, quiet } from "./parts.js";
import { known } from "./plant.js";
import { few, figureOf, oneLine } from "./words.js";

/** @import { BusDetail, Plant, View } from "./types.js" */

const SAMPLES = 300;
const MOST_PAGES = 3;

/** @type {(kind: string, title: string, values: number[], top: number, since: string) => unknown} */
function drawChart(kind, title, values, top, since) {
  const steps = values.map((value) => `V${(100 - (100 * value) / top).toFixed(1)}h1`).join("");
  return html`<div class="chart ${kind}">
    <div class="axis">
      <h2>${title}</h2>
      ${kind === "load" ? "100%" : top}
    </div>
    <svg viewBox="0 0 ${SAMPLES} 100" preserveAspectRatio="none" aria-hidden="true">
      <path d="M${SAMPLES - values.length} 100${steps}V100z" />
    </svg>
    <div class="axis"><span>${since}</span><span>now</span></div>
  </div>`;
}

/** @param {BusDetail} bus */
function drawBus(bus) {
  const { load, retries, timeouts, interval_ms: interval } = bus.history;
  const since = `${(SAMPLES * interval) / 60000} min ago`;
  const top = Math.max(4, ...retries, ...timeouts);
  const devices = listing(
    [...known.devices.values()].filter((device) => device.bus === bus.name),
    {
      Device: ({ name }) => html`<a href=${link("device", name)}>${name}</a>`,
      State: trustBadge,
      Model: (device) => device.model,
      Shows: (device) => few((device.text ?? "").split("\n\n").map(oneLine), MOST_PAGES),
    },
    { key: (device) => device.name, className: "flows" },
  );
  return html`<div class="bar">
      <h1>${bus.name}</h1>
      ${badge(bus.up ? "open" : "down")} ${quiet(`${bus.port} · ${bus.line}`)}
      <span class="problem">${bus.trouble}</span>
    </div>
    <div class="panel charts">
      ${drawChart("load", `Load: ${Math.round(100 * (load.at(-1) ?? 0))}%`, load, 1, since)}
      ${drawChart("retries", `Retries: ${bus.retries}`, retries, top, since)}
      ${drawChart("timeouts", `Timeouts: ${bus.timeouts}`, timeouts, top, since)}
    </div>
    ${panel("Devices", devices)}`;
}

/** @type {(name: string) => View} */
export function busView(name) {
  const path = `buses/${encodeURIComponent(name)}`;
  const frames = liveFrames(path);
  /** @type {BusDetail | undefined} */
  let bus;

  async function refresh() {
    bus = await get(path);
    await frames.refresh();
  }

  const draw = () =>
    bus ? html`<div class="stack">${drawBus(bus)} ${frames.draw()}</div>` : nothing;
  return { title: name, draw, refresh };
}

/** @returns {View} */
export function busListView() {
  /** @type {Plant | undefined} */
  let plant;

  function draw() {
    if (!plant) return nothing;
    const buses = listing(
      plant.buses,
      {
        Bus: ({ name }) => html`<a href=${link("bus", name)}>${name}</a>`,
        State: (bus) => badge(bus.up ? "open" : "down"),
        Port: (bus) => mono(bus.port),
        Line: (bus) => bus.line,
        Devices: (bus) => figureOf(bus.devices),
        Frames: (bus) => figureOf(bus.frames),
        Retries: (bus) => figureOf(bus.retries),
        Timeouts: (bus) => figureOf(bus.timeouts),
      },
      { key: (bus) => bus.name },
    );
    return html`<div class="stack">
      <h1>Buses</h1>
      <div class="panel">${buses}</div>
    </div>`;
  }

  async function refresh() {
    plant = await get("plant");
  }

  return { title: "Buses", draw, refresh };
}
