// Builds elements. Strings always become text nodes, so nothing from the plant can become markup.

/** @typedef {Node | string} Child */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @type {(className: string, ...children: Child[]) => HTMLDivElement} */
export const box = (className, ...children) => make("div", { className }, ...children);

/** @type {(className: string, text: string) => HTMLSpanElement} */
export const span = (className, text) => make("span", { className }, text);

/** @type {(title: string, ...children: Child[]) => HTMLElement} */
export const panel = (title, ...children) =>
  make("section", { className: "panel" }, make("h2", {}, title), ...children);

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
    "new",
    "escalated",
    "raised",
    "lost",
  ],
};

/** @type {(state: string, label?: string) => HTMLSpanElement} */
export const badge = (state, label = state) =>
  span(`badge ${Object.keys(TONES).find((tone) => TONES[tone].includes(state)) ?? ""}`, label);

/** @type {(headings: string[], rows: Child[][], whenEmpty?: string) => HTMLElement} */
export function table(headings, rows, whenEmpty = "None") {
  if (rows.length === 0) return box("quiet", whenEmpty);
  /** @type {(tag: "th" | "td", cells: Child[]) => HTMLElement} */
  const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  return make("table", {}, row("th", headings), ...rows.map((cells) => row("td", cells)));
}

/**
 * Replaces an element's content only if it differs, so that a selection or a click survives.
 * @type {(parent: Element, ...children: Child[]) => void}
 */
export function fill(parent, ...children) {
  const fresh = /** @type {Element} */ (parent.cloneNode());
  fresh.append(...children);
  if (!fresh.isEqualNode(parent)) parent.replaceChildren(...fresh.childNodes);
}

/** @type {(at: number, digits?: 3) => string} */
export const timeOf = (at, digits) =>
  new Date(at).toLocaleTimeString("en-GB", {
    hour: "2-digit",
    minute: "2-digit",
    second: "2-digit",
    fractionalSecondDigits: digits,
  });

/** @type {(at: number) => string} with the date, unless it is today */
export const momentOf = (at) =>
  new Date(at).toDateString() === new Date().toDateString()
    ? timeOf(at)
    : `${new Date(at).toLocaleDateString("sv-SE")} ${timeOf(at)}`;

/** @type {(milliseconds: number | null) => string} */
export function ageOf(milliseconds) {
  if (milliseconds === null) return "–";
  const seconds = Math.floor(milliseconds / 1000);
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds / 3600)} h`;
}

/** @type {(text: string) => string} */
export const oneLine = (text) => text.replaceAll("\n", " / ");

/** @type {(token: {get: () => string, set: (value: string) => void}) => HTMLInputElement} */
export function tokenInput(token) {
  const input = make("input", {
    name: "token",
    type: "password",
    autocomplete: "off",
    value: token.get(),
    oninput: () => token.set(input.value),
  });
  return input;
}
