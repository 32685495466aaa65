// One sign, filling a monitor beside the line: a copy of a sign's LEDs, or a screen's own page.

import { consult, get, Refusal } from "./api.js";
import { Matrix } from "./face.js";
import { html, nothing } from "./lit.js";
import { known } from "./plant.js";
import { Poster } from "./poster.js";
import { drawNow } from "./redraw.js";
import { few } from "./words.js";

/** @import { Screen, View } from "./types.js" */

const REFRESH_MS = 250;

/** @type {(screen: Screen) => string} */
function remarkOn({ page, offline, assumed, unverified }) {
  const remarks = [];
  const doubted = page?.unverified ?? unverified;
  if (!page && offline) remarks.push("The sign is offline; this is what it should show.");
  else if (!page && assumed) remarks.push("Not on the sign yet; this is what it should show.");
  if (!known.brokerConnected) remarks.push("The broker is lost, so this may be out of date.");
  else if (doubted.length > 0) remarks.push(`Unverified: ${few(doubted)}`);
  return remarks.join(" ");
}

/** A browser gives the whole monitor only after a click. */
function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen();
}

/** @type {(name: string) => View} */
export function screenView(name) {
  const path = `devices/${encodeURIComponent(name)}`;
  const matrix = new Matrix();
  const poster = new Poster();
  /** @type {Screen | undefined} */
  let screen;

  function draw() {
    if (!screen) return nothing;
    const look = `${screen.page ? "in-type" : ""} ${known.brokerConnected ? "" : "stale"}`;
    return html`<div class="screen ${look}" @click=${toggleFullScreen}>
      ${screen.page ? poster.element : matrix.element}
      <div class="remark">${remarkOn(screen)}</div>
    </div>`;
  }

  async function refresh() {
    if (!known.devices.has(name)) throw new Refusal(404, `no device is named ${name}`);
    screen = /** @type {Screen} */ (await get(`${path}/screen`));
    const { face, text, page } = screen;
    if (page) {
      drawNow(); // the type is fitted to the room that it has
      if (await poster.draw(page)) await consult(`${path}/drawn`, { edition: page.edition });
    } else {
      matrix.describe({ ...face, text, evidence: "preview" });
      matrix.show(face);
    }
  }

  return { title: name, draw, refresh, refreshMs: REFRESH_MS };
}
