// The report on a shift, a day or any period.

import { get, LONG_PATIENCE_MS, queryOf } from "./api.js";
import { drawOverTime, drawPareto } from "./charts.js";
import { searchField } from "./fields.js";
import { Inquiry } from "./inquiry.js";
import { html, nothing } from "./lit.js";
import { badge, listing, panel, quiet } from "./parts.js";
import { drawPeriodChooser, periodName, periodQuery, refreshPeriods } from "./period.js";
import { known } from "./plant.js";
import { refreshSoon } from "./redraw.js";
import { dateAndMinuteOf, dateAndTimeOf, durationOf, zoneName } from "./time.js";
import { counted, dotted, figureOf, oneLine } from "./words.js";

/** @import { Report, View } from "./types.js" */

/** A report costs the gateway seconds, so it waits for the typing to end. */
const TYPING_PAUSE_MS = 400;

/** It outlasts a visit to another page. */
const filter = { search: "" };

/** @param {Report} report */
function drawTotals(report) {
  const totals = {
    "Alarms raised": figureOf(report.raised),
    "Different alarms": figureOf(report.distinct),
    "Alarm time, added up": durationOf(report.seconds),
    "Cleared unacknowledged": figureOf(report.answers.reduce((sum, it) => sum + it.unanswered, 0)),
  };
  return html`<dl class="totals">
    ${Object.entries(totals).map(
      ([name, value]) =>
        html`<div class="panel">
          <dt>${name}</dt>
          <dd>${value}</dd>
        </div>`,
    )}
  </dl>`;
}

/** @type {(report: Report) => unknown} */
const drawChatterers = ({ chatterers }) =>
  listing(
    chatterers,
    {
      Alarm: (fault) => html`${fault.text} <span class="mono quiet">${fault.name}</span>`,
      Times: (fault) => figureOf(fault.times),
      "Most in a minute": (fault) => fault.most_in_a_minute,
    },
    { empty: "No alarm came three times within a minute.", className: "figures" },
  );

/** @type {(report: Report) => unknown} */
const drawAnswers = ({ answers }) =>
  listing(
    answers,
    {
      Priority: (answer) => badge(answer.priority),
      Answered: (answer) => figureOf(answer.answered),
      Median: (answer) => durationOf(answer.median_seconds),
      "9 in 10 within": (answer) => durationOf(answer.p90_seconds),
      Longest: (answer) => durationOf(answer.longest_seconds),
      "Cleared unanswered": (answer) => figureOf(answer.unanswered),
    },
    { empty: "No alarm was acknowledged or cleared.", className: "figures stacks" },
  );

/** @type {(report: Report) => unknown} */
const drawOffline = ({ offline }) =>
  listing(
    offline,
    {
      Sign: (outage) => outage.device,
      Times: (outage) => figureOf(outage.times),
      "Offline for": (outage) => durationOf(outage.seconds),
    },
    { empty: "None is on record.", className: "figures" },
  );

/** @type {(report: Report) => unknown} */
const drawStops = ({ stops }) =>
  listing(
    stops,
    {
      From: (stop) => dateAndTimeOf(stop.from),
      For: (stop) =>
        `${stop.was_clean ? "" : "up to "}${durationOf((stop.until - stop.from) / 1000)}`,
      How: (stop) => (stop.was_clean ? "stopped" : "ended without a stop"),
    },
    { empty: "None is on record." },
  );

/** @param {Report["emergencies"][number]} emergency */
function drawRollCall({ name, text, at, signs }) {
  const missed = signs.filter((sign) => sign.event === "missed");
  const shown = signs.filter((sign) => sign.event !== "missed");
  const roll = listing(
    [...missed, ...shown],
    {
      Sign: (sign) => sign.device,
      Result: (sign) => badge(sign.event),
      After: (sign) => (sign.seconds === undefined ? "" : `${sign.seconds.toFixed(1)} s`),
      Detail: (sign) => sign.detail,
    },
    { empty: "No sign was to show it.", className: "flows" },
  );
  const content = html`<p>
      <strong>${oneLine(text || name)}</strong> ${quiet(dotted(text && name, dateAndTimeOf(at)))}
      ${badge(missed.length > 0 ? "missed" : "", `shown on ${shown.length} of ${counted(signs.length, "sign")}`)}
    </p>
    ${roll}`;
  return panel("Emergency: roll call", content, "roll-call");
}

/** @type {(answer: {report: Report, name: string, search: string}) => unknown} */
function drawReport({ report, name, search }) {
  const span = `${dateAndMinuteOf(report.since)} to ${dateAndMinuteOf(report.until)}`;
  return html`<p class="span">
      <strong>${dotted(name, span)}</strong>
      ${quiet(dotted(zoneName(), search && `only “${search}”`))}
    </p>
    ${report.caveats.map((caveat) => html`<p class="caveat">${caveat}</p>`)} ${drawTotals(report)}
    <div class="panels">
      ${panel("Worst by count", drawPareto(report.most_frequent, "times", report.raised), "by-count")}
      ${panel("Worst by time", drawPareto(report.longest, "seconds", report.seconds), "by-time")}
    </div>
    ${panel("Alarms over time", drawOverTime(report))}
    <div class="panels">
      ${panel("Time to answer", drawAnswers(report), "answers")}
      ${panel("Chatterers", drawChatterers(report), "chatterers")}
      ${panel("Signs offline", drawOffline(report), "outages")}
      ${panel("Gateway not running", drawStops(report), "stops")}
    </div>
    ${report.emergencies.map(drawRollCall)}`;
}

/** @returns {View} */
export function reportView() {
  /** @type {Inquiry<{report: Report, name: string, search: string}>} */
  const inquiry = new Inquiry();
  const query = () => queryOf({ ...periodQuery(), ...filter });
  let typedAt = -Infinity;

  function askAgain() {
    inquiry.expire();
    refreshSoon();
  }

  const draw = () =>
    html`<div class="stack report">
      <h1>Alarm report <span class="quiet">${known.plant.id}</span></h1>
      <div class="filters" @keydown=${() => (typedAt = performance.now())}>
        ${drawPeriodChooser()} ${searchField(filter, "Only this alarm, zone or text")}
        <button name="again" @click=${askAgain}>Refresh</button>
        <button name="print" @click=${() => print()}>Print</button>
        <a class="button" id="export" href="api/report/csv?${query()}" download>Export CSV</a>
      </div>
      <p class="problem" role="alert" ?hidden=${!inquiry.problem}>${inquiry.problem}</p>
      <div class="stack" aria-busy=${!inquiry.isCurrent}>
        ${inquiry.answer ? drawReport(inquiry.answer) : nothing}
        ${inquiry.answer || inquiry.problem ? nothing : quiet("Asking the gateway…")}
      </div>
    </div>`;

  async function refresh() {
    await refreshPeriods();
    if (performance.now() - typedAt < TYPING_PAUSE_MS) return;
    const about = { name: periodName(), search: filter.search.trim() };
    const path = `report?${query()}`;
    const ask = async () => ({
      ...about,
      report: /** @type {Report} */ (await get(path, LONG_PATIENCE_MS)),
    });
    inquiry.keep(about.name + path, ask, Infinity);
  }

  return { title: "Report", draw, refresh };
}
