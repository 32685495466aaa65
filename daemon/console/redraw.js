// The whole console is one template of its state. Whoever changes that state asks for a redraw.

import { render } from "./lit.js";

/** @type {() => unknown} */
let template = () => "";
let isDue = false;

/** @param {() => unknown} whole */
export function drawWith(whole) {
  template = whole;
}

export function drawNow() {
  isDue = false;
  const focused = document.activeElement;
  const area = focused?.closest("[tabindex='-1']");
  render(template(), document.body);
  if (document.activeElement !== document.body || focused === document.body) return;
  // An element loses the focus when its row is moved. If it has gone, its list takes over.
  const heir = focused?.isConnected ? focused : area;
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

export function redraw() {
  if (!isDue) queueMicrotask(drawNow);
  isDue = true;
}

let endPause = () => {};
let isWanted = false;

/** Has the page ask the gateway now, and not at its next turn. */
export function refreshSoon() {
  isWanted = true;
  endPause();
  redraw();
}

/** @param {number} milliseconds between two refreshes */
export async function pause(milliseconds) {
  if (!isWanted)
    await new Promise((resolve) => {
      endPause = () => resolve(undefined);
      setTimeout(endPause, milliseconds);
    });
  isWanted = false;
}
