// lit-html, which the build takes from npm. It makes text of every string that it is given, so
// nothing from the plant can become markup.

import { render } from "./lit-html/lit-html.js";

export { html, nothing, render, svg } from "./lit-html/lit-html.js";
export { keyed } from "./lit-html/directives/keyed.js";
export { live } from "./lit-html/directives/live.js";
export { repeat } from "./lit-html/directives/repeat.js";

/** @type {(template: unknown) => HTMLElement} an element for code that looks after it itself */
export function instantiate(template) {
  const holder = document.createElement("div");
  render(template, holder);
  return /** @type {HTMLElement} */ (holder.firstElementChild);
}
