// Every sign of the plant at a glance.

import { get } from "./api.js";
import { Matrix, trustBadge } from "./face.js";
import { optionsOf, searchField, storeIn } from "./fields.js";
import { html, nothing, repeat } from "./lit.js";
import { badge, link } from "./parts.js";
import { known } from "./plant.js";
import { drawNow, refreshSoon } from "./redraw.js";
import { capitalised, dotted } from "./words.js";

/** @import { Choice } from "./fields.js" */
/** @import { Face, Summary, View } from "./types.js" */

/** It outlasts a visit to another page. */
const choice = { search: "", place: "", filter: "all" };

const FACES_AT_ONCE = 40;
const CLOCK_REFRESH_MS = 10000;
const WIDEST_IN_ONE_COLUMN = 160;

/** @type {Record<string, (device: Summary) => boolean>} */
const FILTERS = {
  all: () => true,
  alarms: (device) => Boolean(device.alarm),
  notices: (device) => Boolean(device.notice),
  unconfirmed: (device) => device.evidence === "sent" || device.evidence === "pending",
  offline: (device) => device.availability === "offline",
};

/** @type {(device: Summary) => string} */
const editionOf = (device) => `${known.plant.epoch} ${device.revision}`;

/** A sign's LEDs, which are fetched only while they are in sight. */
class Picture {
  matrix = new Matrix();
  #wanted = "";
  #shown = "";
  #shownAt = 0;

  /** @param {Summary} device */
  follow(device) {
    if (this.#wanted !== editionOf(device)) this.matrix.describe(device);
    this.#wanted = editionOf(device);
    // A picture that was left behind must not pass for the present one when it comes into sight.
    if (this.#shown !== this.#wanted && !this.matrix.isInSight) this.matrix.show(undefined);
  }

  get isDue() {
    const isOld = this.#shown !== this.#wanted || Date.now() - this.#shownAt > CLOCK_REFRESH_MS;
    return isOld && this.matrix.isInSight;
  }

  /** @param {Face} face */
  show(face) {
    this.#shown = this.#wanted;
    this.#shownAt = Date.now();
    this.matrix.show(face);
  }
}

/** @param {Summary} device */
function matches(device) {
  const [kind, name] = choice.place.split(" ");
  if (kind === "bus" && device.bus !== name) return false;
  if (kind === "group" && !known.plant.groups[name]?.includes(device.name)) return false;
  const facts = [device.name, device.description, device.model, device.bus, device.text];
  const words = facts.join(" ").toLowerCase();
  const wanted = choice.search.toLowerCase().split(" ");
  return wanted.every((word) => words.includes(word));
}

/** @returns {Choice[]} */
function places() {
  const names = new Set([
    "",
    ...known.plant.buses.map((bus) => `bus ${bus.name}`),
    ...Object.keys(known.plant.groups).map((group) => `group ${group}`),
    choice.place,
  ]);
  return [...names].map((name) => [name, name || "Whole plant"]);
}

/** @type {(filter: string, found: Summary[]) => unknown} */
function drawFilter(filter, found) {
  function choose() {
    choice.filter = filter;
    refreshSoon();
  }
  return html`<button name=${filter} aria-pressed=${filter === choice.filter} @click=${choose}>
    ${capitalised(filter)} <span class="quiet">${found.filter(FILTERS[filter]).length}</span>
  </button>`;
}

/** @type {(device: Summary) => unknown} */
const drawReadings = ({ points = [] }) =>
  html`<dl class="readings">
    ${points.map(
      ({ name, value }) =>
        html`<div>
          <dt>${name}</dt>
          <dd>${value ?? "--"}</dd>
        </div>`,
    )}
  </dl>`;

/** @type {(filter: string) => View} */
export function wallView(filter) {
  if (Object.hasOwn(FILTERS, filter)) {
    Object.assign(choice, { search: "", place: "", filter });
    // So that the same link works again after another filter was chosen.
    history.replaceState(history.state, "", "#/");
  }
  /** @type {Map<string, Picture>} */
  const pictures = new Map();

  /** @param {Summary} device */
  function drawPicture(device) {
    const picture = pictures.get(device.name) ?? new Picture();
    pictures.set(device.name, picture);
    picture.follow(device);
    return picture.matrix.element;
  }

  /** @param {Summary} device */
  function drawCard(device) {
    const { name, description, width = 0, height } = device;
    const urgency = device.alarm ? `alarmed ${device.priority}` : "";
    const size = width > WIDEST_IN_ONE_COLUMN ? "wide" : "";
    return html`<a class="card ${urgency} ${size}" href=${link("device", name)} data-device=${name}>
      <div class="row">
        <strong>${description || name}</strong>
        ${device.alarm ? badge("bad", "alarm") : nothing}
        ${device.notice ? badge("notice") : nothing} ${trustBadge(device)}
      </div>
      ${width ? drawPicture(device) : drawReadings(device)}
      <div class="row quiet">
        <span>${dotted(description && name, device.model, device.bus)}</span>
        ${width ? `${width}×${height}` : ""}
      </div>
    </a>`;
  }

  function draw() {
    const found = known.plant.order
      .flatMap((name) => known.devices.get(name) ?? [])
      .filter(matches);
    const shown = found.filter(FILTERS[choice.filter]);
    return html`<h1 class="unseen">Wall</h1>
      <div class="bar wall-filters">
        ${searchField(choice, "Search name, model or text")}
        ${Object.keys(FILTERS).map((name) => drawFilter(name, found))}
        <select aria-label="Bus or group" @change=${storeIn(choice, "place")}>
          ${optionsOf(places(), choice.place)}
        </select>
      </div>
      <div class="wall">${repeat(shown, (device) => device.name, drawCard)}</div>
      <p class="empty" ?hidden=${shown.length > 0}>No device matches.</p>`;
  }

  async function refresh() {
    drawNow();
    for (const name of pictures.keys()) if (!known.devices.has(name)) pictures.delete(name);
    const due = [...pictures].filter(([, picture]) => picture.isDue);
    while (due.length > 0) {
      const batch = due.splice(0, FACES_AT_ONCE);
      const names = batch.map(([name]) => encodeURIComponent(name));
      /** @type {Record<string, Face>} */
      const faces = await get(`faces?devices=${names.join(",")}`);
      for (const [name, picture] of batch) picture.show(faces[name]);
    }
  }

  return { title: "Wall", draw, refresh };
}
