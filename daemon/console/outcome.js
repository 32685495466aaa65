// What the last action did. It is said at the window's foot, which is in sight wherever the page is.

import { Refusal } from "./api.js";
import { html, keyed, nothing } from "./lit.js";
import { redraw } from "./redraw.js";

const SUCCESS_STAYS_MS = 20000;

/** @typedef {"busy" | "done" | "problem"} Tone */

/** @type {{tone: Tone, text: string, at: number} | undefined} */
let said;

/** @type {(tone: Tone, text: string) => void} */
export function say(tone, text) {
  said = { tone, text, at: performance.now() };
  redraw();
}

/** @type {(error: unknown) => void} */
export function sayFailure(error) {
  if (error instanceof Refusal) say("problem", `Refused: ${error.message}.`);
  else say("problem", "No answer from the gateway: it may or may not have been done.");
}

export function forgetOutcome() {
  said = undefined;
  redraw();
}

export function drawOutcome() {
  if (said?.tone === "done" && performance.now() - said.at > SUCCESS_STAYS_MS) said = undefined;
  // Each saying is a new element, so that a screen reader repeats the same words.
  const words = said ? keyed(said, html`<span>${said.text}</span>`) : nothing;
  return html`<div class="outcome ${said?.tone ?? "silent"}">
    <p id="outcome" role="status">${words}</p>
    <button class="plain" aria-label="Dismiss" ?hidden=${!said} @click=${forgetOutcome}>✕</button>
  </div>`;
}
