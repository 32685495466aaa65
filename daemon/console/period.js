// The period that the report and the history are about. It is one choice for both.

import { get } from "./api.js";
import { momentField, selectField, typedMoment } from "./fields.js";
import { html, nothing } from "./lit.js";
import { known } from "./plant.js";
import { dateOf, dayAfter } from "./time.js";

/** @import { Choice } from "./fields.js" */
/** @import { Period } from "./types.js" */

const PERIODS_LAST_MS = 10000;
const LAST_DAY = "Last 24 hours";
const ALL = "All that is kept";
const TYPED = "From and to…";

const choice = { period: LAST_DAY, from_date: "", from_time: "", to_date: "", to_time: "" };
/** @type {Period[]} */
let periods = [];
let fetchedAt = -Infinity;

export async function refreshPeriods() {
  if (performance.now() - fetchedAt < PERIODS_LAST_MS) return;
  /** @type {{periods: Period[]}} */
  const answer = await get("periods");
  // The chosen one stays, even once the gateway no longer offers it.
  const chosen = periods.filter(({ label }) => label === choice.period);
  const isOffered = answer.periods.some(({ label }) => label === choice.period);
  periods = isOffered ? answer.periods : [...answer.periods, ...chosen];
  fetchedAt = performance.now();
}

export const periodName = () => (choice.period === TYPED ? "" : choice.period);

/** @returns {{since: string, until: string}} */
export function periodQuery() {
  /** @type {(at: number | null) => string} */
  const stamp = (at) => (at === null ? "" : new Date(at).toISOString());
  if (choice.period === LAST_DAY) return { since: "24h", until: "" };
  if (choice.period === TYPED) {
    const isWholeDay = choice.to_date && !choice.to_time;
    const until = isWholeDay ? `${dayAfter(choice.to_date)}T00:00` : typedMoment(choice, "to");
    return { since: typedMoment(choice, "from"), until };
  }
  const period = periods.find(({ label }) => label === choice.period);
  return { since: stamp(period?.since ?? null), until: stamp(period?.until ?? null) };
}

function startToday() {
  choice.from_date ||= dateOf(known.now);
}

export function drawPeriodChooser() {
  const labels = new Set([LAST_DAY, ...periods.map(({ label }) => label), ALL, TYPED]);
  /** @type {Choice[]} */
  const choices = [...labels].map((label) => [label, label]);
  const typed = html`${momentField("From", choice, "from")} ${momentField("To", choice, "to")}`;
  return html`${selectField("Period", choice, "period", choices, startToday)}
  ${choice.period === TYPED ? typed : nothing}`;
}
