// The notices that are posted: all of the plant's, or those of some signs.

import { get, post, queryOf } from "./api.js";
import { confirmed, MOST_UNASKED } from "./confirm.js";
import { html, nothing } from "./lit.js";
import { say, sayFailure } from "./outcome.js";
import { badge, link } from "./parts.js";
import { refreshSoon } from "./redraw.js";
import { hasRole } from "./session.js";
import { drawLackOf } from "./sign-in.js";
import { sayResults } from "./sign-results.js";
import { hasJustMoved, SteadyList } from "./steady.js";
import { dateAndMinuteOf } from "./time.js";
import { counted, dotted, oneLine } from "./words.js";

/** @import { Notice, Result, View } from "./types.js" */
/** @typedef {import("./steady.js").Row<Notice>} NoticeRow */

/** @type {(notice: Notice) => string} */
const keyOf = ({ name, markup, priority, from, until, schedule }) =>
  JSON.stringify([name, markup, priority, from, until, schedule]);

/** @type {(notice: Notice) => string} */
function timesOf({ from, until, schedule }) {
  const times = [
    from && `from ${dateAndMinuteOf(from)}`,
    until ? `until ${dateAndMinuteOf(until)}` : "until it is removed",
    schedule && `during ${schedule}`,
  ];
  return times.filter(Boolean).join(", ");
}

/** @type {(signs: string[]) => unknown} */
function drawSigns(signs) {
  const links = signs.map((name) => html`<a href=${link("device", name)}>${name}</a> `);
  if (signs.length <= MOST_UNASKED) return links;
  return html`<details>
    <summary>${counted(signs.length, "sign")}</summary>
    ${links}
  </details>`;
}

/** @type {Set<string>} the keys of those whose removal is on its way */
const leaving = new Set();

/** @param {NoticeRow} row */
async function remove(row) {
  const { name, markup, text, signs } = row.item;
  if (row.endedAt !== undefined || leaving.has(row.key)) return;
  if (signs.length > MOST_UNASKED) {
    const question = `Remove “${oneLine(text)}” from these ${signs.length} signs?`;
    if (!(await confirmed(question, signs, `Remove from ${signs.length}`))) return;
  } else if (hasJustMoved(row)) {
    return say("problem", "The list moved just as you pressed, so nothing was done. Press again.");
  }
  leaving.add(row.key);
  say("busy", "Removing…");
  try {
    /** @type {{results: Result[]}} */
    const { results } = await post("notices/remove", { name, markup, signs });
    if (results.length === 0) say("problem", "Nothing was removed: that notice had gone already.");
    else sayResults(`Removed “${oneLine(text)}” from`, results);
  } catch (error) {
    sayFailure(error);
  }
  leaving.delete(row.key);
  refreshSoon();
}

/** @param {NoticeRow} row */
function drawNotice(row) {
  const notice = row.item;
  const isGone = row.endedAt !== undefined;
  const state = notice.active ? badge("good", "active") : badge("waiting");
  const button = html`<button
    name="remove"
    value=${notice.name}
    aria-label="Remove: ${notice.text}"
    aria-disabled=${isGone || leaving.has(row.key)}
    @click=${() => remove(row)}
  >
    Remove
  </button>`;
  return html`<li class="notice ${isGone ? "gone" : ""}">
    <div class="state">${isGone ? badge("gone") : state}</div>
    <div class="what">
      <strong>${oneLine(notice.text)}</strong>
      <span class="quiet">${dotted(notice.priority, timesOf(notice), notice.name)}</span>
    </div>
    <div class="signs">${drawSigns(notice.signs)}</div>
    ${hasRole("operator") ? button : nothing}
  </li>`;
}

/**
 * A list is for the same signs all its life, so a late answer cannot get among another's rows.
 * @param {string[]} [signs] Remove touches no others. Without them, it is the whole plant's.
 */
export function noticeList(signs) {
  /** @type {SteadyList<Notice>} */
  const list = new SteadyList(keyOf);
  let remark = "Asking the gateway…";

  /** @type {(notice: Notice) => Notice} */
  const narrowed = (notice) => ({
    ...notice,
    signs: notice.signs.filter((name) => !signs || signs.includes(name)),
  });

  async function refresh() {
    const device = signs?.length === 1 ? signs[0] : "";
    /** @type {{notices: Notice[], more: boolean}} */
    const answer = await get(`notices?${queryOf({ device })}`);
    const notices = answer.notices.map(narrowed).filter((notice) => notice.signs.length > 0);
    list.update(notices);
    if (list.isHeld) list.append(notices);
    else list.catchUp(notices);
    if (answer.more) remark = "There are more. Compose lists those of one sign.";
    else remark = list.rows.length === 0 ? "No notice is posted." : "";
  }

  const draw = () =>
    html`<div class="notices">
      ${list.draw(drawNotice, nothing, html`<p class="empty" ?hidden=${!remark}>${remark}</p>`)}
    </div>`;

  return { draw, refresh };
}

/** @returns {View} */
export function noticesView() {
  const notices = noticeList();
  const compose = html`<a class="button primary" href="#/compose">Post a notice</a>`;
  const draw = () =>
    html`<div class="stack">
      <div class="bar spread">
        <h1>Notices</h1>
        ${hasRole("operator") ? compose : drawLackOf("operator", "post or remove notices")}
      </div>
      ${notices.draw()}
    </div>`;
  return { title: "Notices", draw, refresh: notices.refresh };
}
