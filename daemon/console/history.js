// What has happened, newest first.

import { get, LONG_PATIENCE_MS, queryOf } from "./api.js";
import { searchField, selectField } from "./fields.js";
import { Inquiry } from "./inquiry.js";
import { html, nothing } from "./lit.js";
import { badge, listing, mono, quiet } from "./parts.js";
import { drawPeriodChooser, periodQuery, refreshPeriods } from "./period.js";
import { refreshSoon } from "./redraw.js";
import { dateAndTimeOf, durationOf, zoneName } from "./time.js";
import { counted, dotted, oneLine } from "./words.js";

/** @import { Choice } from "./fields.js" */
/** @import { HistoryEvent, View } from "./types.js" */
/** @typedef {{events: HistoryEvent[], more: boolean, hasGap?: boolean}} Found oldest first */

const REFRESH_MS = 5000;
const EVENTS = [
  ...["raised", "acknowledged", "cleared", "shelved", "unshelved", "escalated", "retired"],
  ...["shown", "removed", "notice", "command", "table", "offline", "online"],
  ...["started", "stopped", "clock", "lost"],
];

/** It outlasts a visit to another page. */
const filter = { search: "", event: "" };

/** @type {(values: Record<string, string>) => Promise<Found>} */
const find = (values) => get(`history?${queryOf(values)}`, LONG_PATIENCE_MS);

/** @type {(values: Record<string, string>, found: Found) => Promise<Found>} */
async function withOlder(values, found) {
  /** @type {(at: number) => Promise<Found>} */
  const before = (at) => find({ ...values, until: new Date(at).toISOString() });
  // The answer may have ended among the events of one millisecond, so that is fetched again.
  const edge = found.events[0].at;
  const older = await before(edge + 1);
  if (!older.more || older.events[0].at < edge) {
    const newer = found.events.filter((event) => event.at > edge);
    return { ...found, more: older.more, events: [...older.events, ...newer] };
  }
  const beyond = await before(edge);
  return { more: beyond.more, events: [...beyond.events, ...found.events], hasGap: true };
}

/** @type {(event: HistoryEvent) => string} */
const detailOf = ({ detail, seconds }) =>
  dotted(detail, seconds !== undefined && `after ${durationOf(seconds)}`);

/** @type {(events: HistoryEvent[]) => unknown} */
const drawEvents = (events) =>
  listing(
    [...events].reverse(),
    {
      Time: (event) => quiet(dateAndTimeOf(event.at)),
      Event: (event) => badge(event.event),
      Text: (event) => oneLine(event.text ?? ""),
      Name: (event) => event.name && mono(event.name),
      "Sign or zone": (event) => dotted(event.device, event.zone),
      By: (event) => event.by,
      Detail: (event) => detailOf(event) && quiet(detailOf(event)),
    },
    { empty: "No event matches in this period.", className: "flows" },
  );

/** @returns {View} */
export function historyView() {
  /** @type {Inquiry<Found>} */
  const inquiry = new Inquiry();
  const values = () => ({ ...periodQuery(), ...filter });
  /** The query for which older events were asked. Its list is no longer refreshed. */
  let deepened = "";

  function showOlder() {
    const found = inquiry.answer;
    if (!found?.more || !inquiry.isCurrent) return;
    deepened = queryOf(values());
    inquiry.expire();
    refreshSoon();
  }

  /** @param {Found} found */
  function drawEnd({ events, more, hasGap }) {
    const gap = "Some of a burst of events are not listed. The export has them all.";
    return html`<div class="bar end">
      <button name="older" ?hidden=${!more} aria-disabled=${!inquiry.isCurrent} @click=${showOlder}>
        Show older events
      </button>
      ${quiet(more ? `The newest ${counted(events.length, "event")}.` : `${counted(events.length, "event")} in all.`)}
      ${hasGap ? html`<span class="warning">${gap}</span>` : nothing}
    </div>`;
  }

  function draw() {
    const found = inquiry.answer;
    /** @type {Choice[]} */
    const kinds = EVENTS.map((event) => [event, event]);
    const isPaused = deepened === queryOf(values());
    return html`<div class="stack history">
      <div class="bar">
        <h1>History</h1>
        ${quiet(dotted(`Times are in ${zoneName()}`, isPaused && "newer events are not added"))}
      </div>
      <div class="filters">
        ${drawPeriodChooser()} ${selectField("Event", filter, "event", [["", "All"], ...kinds])}
        ${searchField(filter, "Alarm, sign, zone or text")}
        <a class="button" id="export" href="api/history/csv?${queryOf(values())}" download
          >Export CSV</a
        >
      </div>
      <p class="problem" role="alert" ?hidden=${!inquiry.problem}>${inquiry.problem}</p>
      <div class="panel events" tabindex="-1" aria-busy=${!inquiry.isCurrent}>
        ${found ? [drawEvents(found.events), drawEnd(found)] : quiet(inquiry.problem ? "" : "Asking the gateway…")}
      </div>
    </div>`;
  }

  async function refresh() {
    await refreshPeriods();
    const asked = values();
    const query = queryOf(asked);
    const found = inquiry.answer;
    if (query !== deepened || !found) deepened = "";
    if (deepened && found) inquiry.keep(query, () => withOlder(asked, found), Infinity);
    else inquiry.keep(query, () => find(asked), REFRESH_MS);
  }

  return { title: "History", draw, refresh };
}
