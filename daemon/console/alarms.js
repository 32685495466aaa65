// The page of alarms. The gateway counts, filters, sorts and pages them.

import { actOn, COMMANDS, nameOf, obstacleTo, shelf, SHELF_TIMES } from "./alarm-actions.js";
import { AlarmFeed, PAGE_SIZE } from "./alarm-feed.js";
import { drawAlarm } from "./alarm-row.js";
import { queryOf } from "./api.js";
import { searchField, selectField } from "./fields.js";
import { html, nothing } from "./lit.js";
import { badge } from "./parts.js";
import { known } from "./plant.js";
import { refreshSoon } from "./redraw.js";
import { hasRole } from "./session.js";
import { drawLackOf } from "./sign-in.js";
import { capitalised, counted, few, figureOf } from "./words.js";

/** @import { Command } from "./alarm-actions.js" */
/** @import { Choice } from "./fields.js" */
/** @import { AlarmPage, View } from "./types.js" */

const STATES = ["active", "unacknowledged", "escalated", "acknowledged", "latched", "shelved"];
const PRIORITIES = ["emergency", "high", "medium", "low"];
/** @type {Choice[]} */
const ORDERS = [
  ["urgency", "Urgency"],
  ["since descending", "Newest"],
  ["since", "Oldest"],
  ["priority", "Priority"],
  ["id", "Id"],
  ["text", "Text"],
  ["zone", "Zone"],
];
/** What the button above the list does, where that is not to acknowledge.
 * @type {Record<string, Command>} */
const COMMAND_FOR_STATE = { latched: "reset", shelved: "unshelve" };

const UNFILTERED = { search: "", zone: "", priority: "", state: "active" };
/** It outlasts a visit to another page. */
const choice = { ...UNFILTERED, order: "urgency" };

/** @type {(page: AlarmPage | undefined) => Choice[]} */
function zonesOf(page) {
  const counts = new Map(page?.zones.map(({ name, count }) => [name, count]));
  if (choice.zone && !counts.has(choice.zone)) counts.set(choice.zone, 0);
  return [...counts].map(([name, count]) => [name, `${name} (${figureOf(count)})`]);
}

/** @type {(page: AlarmPage | undefined) => Choice[]} */
const prioritiesOf = (page) =>
  PRIORITIES.map((name) => [name, `${name} (${figureOf(page?.priorities[name] ?? 0)})`]);

/** @type {(page: AlarmPage | undefined) => unknown} */
function drawDoubt(page) {
  if (!known.brokerConnected)
    return badge("unverified", "The broker is lost: alarms may be missing");
  if (!page?.unverified.length) return nothing;
  return badge("unverified", `Not all sources heard: ${few(page.unverified)}`);
}

/** @returns {View} */
export function alarmsView() {
  const feed = new AlarmFeed();
  let offset = 0;

  function query() {
    const { search, zone, priority } = choice;
    const [sort, direction] = choice.order.split(" ");
    const state = choice.state === "active" ? "" : choice.state;
    const descending = direction ? "true" : "";
    return queryOf({ search, zone, priority, state, sort, descending, offset, limit: PAGE_SIZE });
  }

  function toFirstPage() {
    offset = 0;
  }

  /** @param {Partial<typeof choice>} change */
  function choose(change) {
    Object.assign(choice, change);
    toFirstPage();
    feed.release();
    refreshSoon();
  }

  /** @param {string} state */
  function drawCount(state) {
    const count = feed.page?.counts[state];
    return html`<button
      name=${state}
      class=${count ? "some" : ""}
      aria-pressed=${state === choice.state}
      @click=${() => choose({ state })}
    >
      <strong>${count === undefined ? "–" : figureOf(count)}</strong>
      <span>${capitalised(state)}</span>
    </button>`;
  }

  function drawPager() {
    const { matching = 0, offset: first = 0 } = feed.page ?? {};
    const last = Math.min(matching, first + PAGE_SIZE);
    /** @type {(name: string, sign: string, to: number) => unknown} */
    function button(name, sign, to) {
      const isThere = to >= 0 && to < matching;
      function turn() {
        if (!isThere) return;
        offset = to;
        if (scrollY > innerHeight / 2) document.querySelector(".steady")?.scrollIntoView();
        refreshSoon();
      }
      return html`<button
        name=${name}
        aria-label="${capitalised(name)} page"
        aria-disabled=${!isThere}
        data-repeats
        @click=${turn}
      >
        ${sign}
      </button>`;
    }
    const range = `${figureOf(first + 1)}–${figureOf(last)} of ${figureOf(matching)}`;
    return html`<div class="pager">
      ${button("previous", "‹", first - PAGE_SIZE)}
      <span>${matching > 0 ? range : "0 of 0"}</span>
      ${button("next", "›", first + PAGE_SIZE)}
    </div>`;
  }

  function drawTools() {
    const command = COMMAND_FOR_STATE[choice.state] ?? "ack";
    const isAnswered = feed.listed === query();
    const rows = isAnswered ? feed.list.rows.filter((row) => !obstacleTo(command, row)) : [];
    const tools = html`${selectField("Shelve for", shelf, "ttl", SHELF_TIMES)}
      <button
        name="listed"
        class="primary"
        aria-disabled=${rows.length === 0}
        @click=${() => actOn(command, rows)}
      >
        ${COMMANDS[command].verb} ${rows.length} listed
      </button>`;
    return html`<div class="tools">
      ${drawPager()}
      ${hasRole("operator") ? tools : drawLackOf("operator", "acknowledge or shelve")}
    </div>`;
  }

  function drawEnd() {
    if (!feed.page) return html`<p class="empty">Asking the gateway…</p>`;
    if (feed.list.rows.length > 0) return html`<div class="tools">${drawPager()}</div>`;
    if (feed.page.total === 0 && choice.state === "active")
      return html`<p class="empty">No alarm is active.</p>`;
    return html`<p class="empty">
      None matches. The plant has ${counted(feed.page.total, "active alarm")}.
      <button name="unfilter" @click=${() => choose(UNFILTERED)}>Clear the filters</button>
    </p>`;
  }

  const draw = () =>
    html`<div class="alarms">
      <div class="heading">
        <h1>Alarms</h1>
        ${drawDoubt(feed.page)}
      </div>
      <div class="counts" role="group" aria-label="State">${STATES.map(drawCount)}</div>
      <div class="filters">
        ${searchField(choice, "Search id, text or zone", toFirstPage)}
        ${selectField("Zone", choice, "zone", [["", "All"], ...zonesOf(feed.page)], toFirstPage)}
        ${selectField("Priority", choice, "priority", [["", "All"], ...prioritiesOf(feed.page)], toFirstPage)}
        ${selectField("Order", choice, "order", ORDERS, toFirstPage)}
      </div>
      ${feed.list.draw(drawAlarm, drawTools(), drawEnd())}
    </div>`;

  /** Wherever the new alarms belong, this brings them to the top. */
  function showArrivals() {
    const onPage = new Set(feed.page?.alarms.map((alarm) => alarm.id));
    if (feed.arrivals.every((alarm) => onPage.has(alarm.id))) feed.release();
    else choose({ ...UNFILTERED, order: "since descending" });
    if (feed.arrivals.length > 0) scrollTo(0, 0);
    refreshSoon();
  }

  function drawFoot() {
    const { arrivals, list } = feed;
    const count = `${arrivals.length}${arrivals.length === PAGE_SIZE ? "+" : ""}`;
    const news = arrivals.length > 0 ? `${count} new: ${nameOf(arrivals[0])}` : "";
    const isWaiting = Boolean(news) || (list.isHeld && feed.isBehind);
    const calm = isWaiting ? "Rows keep their place while you work" : "The list is live";
    return html`<div class="arrivals ${news ? "some" : ""}">
      <span id="arrivals" role="alert">${news}</span>
      <span class="quiet" ?hidden=${Boolean(news)}>${calm}</span>
      <button name="update" aria-disabled=${!isWaiting} @click=${showArrivals}>
        ${news ? "Show" : "Update"}
      </button>
    </div>`;
  }

  return { title: "Alarms", draw, drawFoot, refresh: () => feed.refresh(query()) };
}
