// A live list that holds still while somebody is using it, so that a click hits what was aimed at.

import { html, repeat } from "./lit.js";

/** How long rows are held after a touch, a key, a scroll, or the pointer's leaving. */
const AFTER_USE_MS = 5000;
/** After this long, a pointer or a focus that rests on the list counts as forgotten. */
const AT_REST_MS = 30000;
/** How long a row that has ended stays even so. A chatterer comes back within that. */
const LINGER_MS = 5000;
/** Nobody can have read a row that came to its place less than this long ago. */
const REACTION_MS = 400;

let scrolledAt = -Infinity;
addEventListener("scroll", () => (scrolledAt = performance.now()), { passive: true });

/**
 * @template T
 * @typedef {object} Row
 * @property {string} key
 * @property {T} item as it was last seen
 * @property {number | undefined} endedAt
 * @property {boolean} hasReturned it has ended and come again
 * @property {number} movedAt when it came to its place
 */

/** @type {(row: Row<unknown>) => boolean} */
export const hasJustMoved = (row) => performance.now() - row.movedAt < REACTION_MS;

/** The arrow keys go to the same button of the next row. @param {KeyboardEvent} event */
function stepThroughRows(event) {
  const { key, target } = event;
  if (!(target instanceof HTMLButtonElement) || !["ArrowUp", "ArrowDown"].includes(key)) return;
  const column = [...(target.closest("ul")?.querySelectorAll(`[name="${target.name}"]`) ?? [])];
  const next = column[column.indexOf(target) + (key === "ArrowUp" ? -1 : 1)];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
}

/** @template T */
export class SteadyList {
  /** @type {Row<T>[]} */
  rows = [];
  #keyOf;
  #usedAt = -Infinity;
  /** @type {Element | undefined} */
  #area;
  /** @type {"over" | "away"} */
  #pointer = "away";

  /** @param {(item: T) => string} keyOf */
  constructor(keyOf) {
    this.#keyOf = keyOf;
  }

  get isHeld() {
    if (this.rows.length === 0) return false;
    const isAttended = this.#pointer === "over" || this.#area?.contains(document.activeElement);
    const rest = performance.now() - Math.max(this.#usedAt, scrolledAt);
    return rest < (isAttended ? AT_REST_MS : AFTER_USE_MS);
  }

  /** @type {(items: T[]) => T[]} those that have no row */
  unlisted(items) {
    const keys = new Set(this.rows.map((row) => row.key));
    return items.filter((item) => !keys.has(this.#keyOf(item)));
  }

  /** Brings each row up to date where it is. @param {T[]} items the other rows have ended */
  update(items) {
    const present = new Map(items.map((item) => [this.#keyOf(item), item]));
    for (const row of this.rows) {
      const item = present.get(row.key);
      if (item && row.endedAt !== undefined) row.hasReturned = true;
      row.endedAt = item ? undefined : (row.endedAt ?? performance.now());
      row.item = item ?? row.item;
    }
  }

  /** @type {(items: T[]) => Row<T>[]} */
  #rowsFor(items) {
    const old = new Map(this.rows.map((row) => [row.key, row]));
    return items.map((item) => {
      const key = this.#keyOf(item);
      return {
        hasReturned: false,
        movedAt: -Infinity,
        ...old.get(key),
        key,
        item,
        endedAt: undefined,
      };
    });
  }

  /** A press may be on its way to a row, or to a button for all. @param {Row<T>[]} rows */
  #arrange(rows) {
    const before = this.rows;
    this.rows = rows;
    if (before.length === 0) return;
    rows.forEach((row, index) => {
      if (before[index]?.key !== row.key) row.movedAt = performance.now();
    });
  }

  /** Lists these and no others, because somebody has asked. @param {T[]} items */
  replace(items) {
    this.#arrange(this.#rowsFor(items));
  }

  /** Adds rows at the end, which moves none. @param {T[]} items */
  append(items) {
    this.#arrange([...this.rows, ...this.#rowsFor(this.unlisted(items))]);
  }

  /** Lists these unasked. What has only just ended keeps its place. @param {T[]} items */
  catchUp(items) {
    const rows = this.#rowsFor(items);
    this.rows.forEach((row, index) => {
      if (row.endedAt !== undefined && performance.now() - row.endedAt < LINGER_MS)
        rows.splice(index, 0, row);
    });
    this.#arrange(rows);
  }

  /** @param {Event} event */
  #noteUse = (event) => {
    this.#area = /** @type {Element} */ (event.currentTarget);
    this.#usedAt = performance.now();
    if (event.type.startsWith("pointer"))
      this.#pointer = event.type === "pointerleave" ? "away" : "over";
  };

  /**
   * @param {(row: Row<T>) => unknown} drawRow an <li>
   * @param {unknown} [above] controls that act on the rows, and so hold them too
   * @param {unknown} [below]
   */
  draw(drawRow, above, below) {
    const use = this.#noteUse;
    return html`<div
      class="steady"
      tabindex="-1"
      @pointermove=${use}
      @pointerdown=${use}
      @pointerleave=${use}
      @focusin=${use}
      @keydown=${use}
    >
      ${above}
      <ul @keydown=${stepThroughRows}>
        ${repeat(this.rows, (row) => row.key, drawRow)}
      </ul>
      ${below}
    </div>`;
  }
}
