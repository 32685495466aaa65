// Inputs that are tied to one key of a page's state, so that what was typed outlasts any redraw.

import { html, live, repeat } from "./lit.js";
import { refreshSoon } from "./redraw.js";

/** The gateway takes 200 bytes. */
const LONGEST_SEARCH = 64;

/** @typedef {Record<string, string>} State */
/** @typedef {[value: string, label: string]} Choice */

/** @type {(state: State, key: string, then?: () => void) => (event: Event) => void} */
export const storeIn = (state, key, then) => (event) => {
  state[key] = /** @type {HTMLInputElement} */ (event.target).value;
  then?.();
  refreshSoon();
};

/** @type {(state: State, hint: string, then?: () => void) => unknown} */
export const searchField = (state, hint, then) =>
  html`<input
    type="search"
    name="search"
    aria-label="Search"
    aria-keyshortcuts="/"
    maxlength=${LONGEST_SEARCH}
    placeholder=${hint}
    .value=${live(state.search)}
    @input=${storeIn(state, "search", then)}
  />`;

/** @type {(choices: Choice[], chosen: string) => unknown} */
export const optionsOf = (choices, chosen) =>
  repeat(
    choices,
    ([value]) => value,
    ([value, label]) =>
      html`<option value=${value} .selected=${value === chosen}>${label}</option>`,
  );

/** @type {(label: string, state: State, key: string, choices: Choice[], then?: () => void) => unknown} */
export const selectField = (label, state, key, choices, then) =>
  html`<label>
    <span>${label}</span>
    <select name=${key} @change=${storeIn(state, key, then)}>
      ${optionsOf(choices, state[key])}
    </select>
  </label>`;

/**
 * A date and an optional time, under the keys NAME_date and NAME_time. One input for both would
 * have no value at all until the time is typed too.
 * @type {(label: string, state: State, name: string, then?: () => void) => unknown}
 */
export function momentField(label, state, name, then) {
  /** @type {(type: string) => unknown} */
  function input(type) {
    const key = `${name}_${type}`;
    return html`<input
      type=${type}
      name=${key}
      aria-label="${label}: ${type}"
      max=${type === "date" ? "9999-12-30" : ""}
      .value=${live(state[key])}
      @input=${storeIn(state, key, then)}
    />`;
  }
  return html`<fieldset class="moment">
    <legend>${label}</legend>
    ${input("date")}${input("time")}
  </fieldset>`;
}

/** @type {(state: State, name: string) => string} as the gateway reads it, in its own zone */
export function typedMoment(state, name) {
  const [date, time] = [state[`${name}_date`], state[`${name}_time`]];
  return date && time ? `${date}T${time}` : date;
}
