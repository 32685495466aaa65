// The top of every page. Its height never depends on the plant's state, so it moves no button.

import { html, nothing } from "./lit.js";
import { badge } from "./parts.js";
import { known } from "./plant.js";
import { redraw } from "./redraw.js";
import { hasRole } from "./session.js";
import { drawAccount } from "./sign-in.js";
import { drawSoundButton } from "./sound.js";
import { timeOf, zoneName } from "./time.js";
import { figureOf } from "./words.js";

/** On a narrow screen, most links are in a menu. */
let isMenuOpen = false;

export function closeMenu() {
  isMenuOpen = false;
}

function toggleMenu() {
  isMenuOpen = !isMenuOpen;
  redraw();
}

/** @param {string} section */
function drawLinks(section) {
  const { has_alarms, has_history, has_uploads } = known.plant;
  /** @type {(kind: string, label: unknown, isThere?: boolean) => unknown} */
  const item = (kind, label, isThere = true) =>
    isThere
      ? html`<a href="#/${kind}" aria-current=${kind === section ? "page" : nothing}>${label}</a>`
      : nothing;
  const waiting = known.alarms?.unacknowledged ?? 0;
  const tally = html`<span class="tally ${waiting ? "waiting" : ""}" title="Unacknowledged"
    >${figureOf(waiting)}</span
  >`;
  return html`<nav aria-label="Signs and alarms">
      ${item("", "Wall")} ${item("alarms", html`Alarms ${tally}`, has_alarms)}
    </nav>
    <button name="menu" aria-expanded=${isMenuOpen} @click=${toggleMenu}>Menu</button>
    <nav class="more" aria-label="More pages">
      ${item("notices", "Notices")} ${item("compose", "Compose")}
      ${item("report", "Report", has_history)} ${item("history", "History", has_history)}
      ${item("buses", "Buses")} ${item("tables", "Tables", has_uploads)}
    </nav>`;
}

function drawHealth() {
  const devices = [...known.devices.values()];
  /** @param {string} state */
  function tally(state) {
    const count = devices.filter((device) => device.availability === state).length;
    if (count === 0) return nothing;
    const words = badge(state, `${count} ${state}`);
    return state === "offline" ? html`<a href="#/wall/offline">${words}</a>` : words;
  }
  return html`<div id="health">
    ${known.brokerConnected ? nothing : badge("offline", "broker lost")}
    ${["offline", "unknown", "online"].map(tally)}
    ${known.brokerConnected ? badge("online", "broker connected") : nothing}
    <span id="clock">${timeOf(known.now)} ${zoneName()}</span>
  </div>`;
}

/** @param {string} section the link to mark */
export function drawHeader(section) {
  const isKnown = hasRole("viewer") && known.plant.epoch !== 0;
  return html`<header class=${isMenuOpen ? "open" : ""}>
    <div class="top">
      <a class="brand" href="#/" aria-label="signgate">
        <img src="icon.svg" alt="" /><strong>signgate</strong>
        <span id="gateway">${isKnown ? known.plant.id : ""}</span>
      </a>
      ${isKnown ? drawLinks(section) : nothing}
      <div class="account">${isKnown ? drawSoundButton() : nothing} ${drawAccount()}</div>
    </div>
    ${isKnown ? drawHealth() : nothing}
  </header>`;
}
