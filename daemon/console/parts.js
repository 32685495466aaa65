// The pieces that many pages are made of.

import { html, repeat } from "./lit.js";

/** @type {(kind: string, name: string) => string} */
export const link = (kind, name) => `#/${kind}/${encodeURIComponent(name)}`;

/** @type {Record<string, string[]>} */
const TONES = {
  good: ["confirmed", "online", "showing", "good", "open", "cleared"],
  warn: ["sent", "pending", "deferred", "waiting", "stale", "missing", "medium", "unverified"],
  bad: [
    "offline",
    "failed",
    "rejected",
    "bad",
    "down",
    "emergency",
    "high",
    "escalated",
    "raised",
    "lost",
    "missed",
  ],
  info: ["notice", "latched", "shelved"],
};

/** @type {(state: string, label?: string) => unknown} */
export function badge(state, label = state) {
  const tone = Object.keys(TONES).find((name) => TONES[name].includes(state));
  return html`<span class="badge ${tone}">${label}</span>`;
}

/** @type {(text: unknown) => unknown} */
export const quiet = (text) => html`<span class="quiet">${text}</span>`;

/** @type {(text: unknown) => unknown} */
export const mono = (text) => html`<span class="mono">${text}</span>`;

/** @type {(title: string, content: unknown, className?: string) => unknown} */
export const panel = (title, content, className = "") =>
  html`<section class="panel ${className}">
    <h2>${title}</h2>
    ${content}
  </section>`;

/**
 * Keys for things that have no id: their content, and a number for those that are alike.
 * @type {() => (item: unknown) => string}
 */
function keysByContent() {
  const seen = new Map();
  return (item) => {
    const content = JSON.stringify(item);
    seen.set(content, (seen.get(content) ?? 0) + 1);
    return content + seen.get(content);
  };
}

/**
 * A table whose rows stay the same elements for as long as their keys do.
 * @template T
 * @param {T[]} items
 * @param {Record<string, (item: T, index: number) => unknown>} columns by their headings
 * @param {{key?: (item: T) => unknown, empty?: string, className?: string}} [options]
 */
export function listing(items, columns, options = {}) {
  const { key = keysByContent(), empty = "None", className = "stacks" } = options;
  if (items.length === 0) return html`<p class="quiet">${empty}</p>`;
  /** @type {(item: T, index: number) => unknown} */
  function rowOf(item, index) {
    const cells = Object.entries(columns).map(([heading, cellOf]) => {
      const content = cellOf(item, index) ?? "";
      return html`<td data-label=${heading} ?data-empty=${content === ""}>${content}</td>`;
    });
    return html`<tr>
      ${cells}
    </tr>`;
  }
  const headings = Object.keys(columns).map((heading) => html`<th scope="col">${heading}</th>`);
  return html`<table class=${className}>
    <thead>
      <tr>
        ${headings}
      </tr>
    </thead>
    <tbody>
      ${repeat(items, key, rowOf)}
    </tbody>
  </table>`;
}
