// One device: what it shows, and why.

import { get } from "./api.js";
import { Matrix, trustBadge } from "./face.js";
import { liveFrames } from "./frames.js";
import { html, nothing } from "./lit.js";
import { badge, link, listing, mono, panel, quiet } from "./parts.js";
import { ageOf, momentOf } from "./time.js";
import { drawMessages } from "./why.js";
import { dotted } from "./words.js";

/** @import { Detail, Face, View } from "./types.js" */

/** @type {(device: Detail) => unknown} */
const drawVariables = ({ variables }) =>
  listing(
    variables,
    {
      Name: (variable) => variable.name,
      "Shown as": (variable) => variable.text,
      Quality: (variable) => badge(variable.quality),
      Age: (variable) => ageOf(variable.age_ms),
      Source: ({ source, inputs }) =>
        html`<div>
          <span class="mono quiet">${source}</span>
          <div>${inputs.map((input) => `${input.name} = ${input.text}`).join(", ")}</div>
        </div>`,
    },
    { key: (variable) => variable.name },
  );

/** @type {(device: Detail) => unknown} */
const drawPoints = ({ points }) =>
  listing(
    points,
    {
      Name: (point) => point.name,
      Value: (point) => point.value ?? "--",
      Address: (point) => mono(point.address),
      Access: (point) => (point.writable ? "writable" : "read-only"),
    },
    { key: (point) => point.name },
  );

/** @type {(device: Detail) => unknown} */
const drawResults = ({ results }) =>
  listing(
    results,
    {
      Time: (result) => quiet(momentOf(result.at)),
      Command: (result) => result.command,
      Status: (result) => badge(result.status),
      Detail: (result) => result.error?.message ?? mono(JSON.stringify(result.data)),
    },
    { className: "flows" },
  );

/** @type {(device: Detail) => unknown} */
const drawErrors = ({ errors }) =>
  listing(
    errors,
    { Time: (error) => quiet(momentOf(error.at)), Error: (error) => error.message },
    { className: "flows" },
  );

/** @param {Detail} device */
function drawHeading(device) {
  const { name, bus, width } = device;
  /** @type {(href: string, label: string) => unknown} */
  const jump = (href, label) => html`<a class="button" href=${href}>${label}</a>`;
  return html`<div class="bar">
    <h1>${device.description || name}</h1>
    ${trustBadge(device)} ${quiet(dotted(name, device.model, bus && `address ${device.address}`))}
    <div class="bar jumps">
      ${width ? jump(link("compose", name), "Post a notice") : nothing}
      ${width ? jump(link("screen", name), "Full screen") : nothing}
      ${bus ? jump(link("bus", bus), `Bus ${bus}`) : nothing}
    </div>
  </div>`;
}

/** @type {(name: string) => View} */
export function deviceView(name) {
  const path = `devices/${encodeURIComponent(name)}`;
  const matrix = new Matrix();
  const frames = liveFrames(path);
  /** @type {Detail | undefined} */
  let device;

  function draw() {
    if (!device) return nothing;
    const isSign = Boolean(device.width);
    return html`<div class="stack">
      ${drawHeading(device)} ${isSign ? html`<div class="large">${matrix.element}</div>` : nothing}
      <div class="panels">
        ${isSign ? panel("Messages", drawMessages(device.messages)) : nothing}
        <div class="stack">
          ${isSign ? panel("Variables", drawVariables(device)) : nothing}
          ${device.points.length > 0 ? panel("Points", drawPoints(device)) : nothing}
          ${panel("Recent results", drawResults(device))}
          ${panel("Recent errors", drawErrors(device))}
        </div>
      </div>
      ${frames.draw()}
    </div>`;
  }

  async function refresh() {
    /** @type {Detail} */
    const fresh = await get(path);
    if (fresh.width) {
      /** @type {Record<string, Face>} */
      const faces = await get(`faces?devices=${encodeURIComponent(name)}`);
      matrix.describe(fresh);
      matrix.show(faces[name]);
    }
    device = fresh;
    await frames.refresh();
  }

  return { title: name, draw, refresh };
}
