// The report's charts. They are laid out in percent, so their type keeps its size at any width.

import { html, svg } from "./lit.js";
import { listing } from "./parts.js";
import { dateAndMinuteOf, dateOf, durationOf, minuteOf } from "./time.js";
import { figureOf } from "./words.js";

/** @import { Fault, Report } from "./types.js" */

const MOST_BARS = 10;
const MOST_LABELS = 6;
const QUARTERS = [0, 0.25, 0.5, 0.75, 1];
const DAY_MS = 86400000;

/** @type {(share: number) => string} */
const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** @type {(index: number, slots: number, fill: number, height: number, title: string) => unknown} */
const drawBar = (index, slots, fill, height, title) =>
  svg`<rect class="column" x=${percent((index + (1 - fill) / 2) / slots)} width=${percent(fill / slots)}
    y=${percent(1 - height)} height=${percent(height)}><title>${title}</title></rect>`;

/** @type {(share: number, left: string, right?: string) => unknown} a line across, with its scales */
function drawRule(share, left, right = "") {
  const y = percent(1 - share);
  return svg`<line class="rule" x1="0" x2="100%" y1=${y} y2=${y} />
    <text class="end" x="-6" y=${y} dy="4">${left}</text>
    <text class="start sum" x="100%" dx="6" y=${y} dy="4">${right}</text>`;
}

/** @type {(most: number, unit?: number) => number} the top of a scale of four round steps */
function topOfScale(most, unit = 1) {
  for (let power = unit; ; power *= 10) {
    const step = [1, 2, 3, 5].find((digit) => 4 * digit * power >= most);
    if (step) return 4 * step * power;
  }
}

/** @type {(seconds: number) => [number, string]} the unit for a scale that reaches so far */
function unitFor(seconds) {
  if (seconds > 7200) return [3600, "hours"];
  return seconds > 120 ? [60, "minutes"] : [1, "seconds"];
}

/** @type {(step: number, steps: number) => number} so that labels fall on round times */
function stepsPerLabel(step, steps) {
  for (let count = Math.ceil(steps / MOST_LABELS); count < steps; count++)
    if (DAY_MS % (count * step) === 0 || (count * step) % DAY_MS === 0) return count;
  return steps;
}

/** @type {(shares: number[]) => unknown} */
function drawCumulativeLine(shares) {
  const points = shares.map((share, index) => [
    percent((index + 0.5) / MOST_BARS),
    percent(1 - share),
  ]);
  return points.map(([x, y], index) => {
    const [lastX, lastY] = points[index - 1] ?? [x, y];
    return svg`<line class="sum" x1=${lastX} y1=${lastY} x2=${x} y2=${y} />
      <circle class="sum" cx=${x} cy=${y} r="3.5" />`;
  });
}

/**
 * The worst faults as bars, with their running share of the whole as a line, and as a table.
 * @param {Fault[]} faults worst first
 * @param {"times" | "seconds"} measure
 * @param {number} whole of all faults, listed or not
 */
export function drawPareto(faults, measure, whole) {
  const worst = faults.filter((fault) => fault[measure] > 0).slice(0, MOST_BARS);
  if (worst.length === 0) return html`<p class="quiet">None in this period.</p>`;
  const format = measure === "times" ? figureOf : durationOf;
  let sum = 0;
  const rows = worst.map((fault, index) => {
    sum += fault[measure];
    const { name, text } = fault;
    return {
      rank: `${index + 1}`,
      name,
      text,
      value: fault[measure],
      share: Math.min(1, sum / whole),
    };
  });
  const [unit, unitName] = measure === "times" ? [1, "times"] : unitFor(rows[0].value);
  const top = topOfScale(rows[0].value, unit);
  const rules = QUARTERS.map((share) =>
    drawRule(share, figureOf((share * top) / unit), `${100 * share}%`),
  );
  const bars = rows.map(({ text, value }, index) =>
    drawBar(index, MOST_BARS, 0.72, value / top, `${text}: ${format(value)}`),
  );
  const ranks = rows.map(
    ({ rank }, index) =>
      svg`<text x=${percent((index + 0.5) / MOST_BARS)} y="100%" dy="16">${rank}</text>`,
  );
  const rest = { rank: "", name: "", text: "All others", value: whole - sum, share: 1 };
  const table = listing(
    rest.value >= 1 ? [...rows, rest] : rows,
    {
      "#": (row) => row.rank,
      Alarm: (row) => html`${row.text} <span class="mono quiet">${row.name}</span>`,
      [measure === "times" ? "Times" : "Active for"]: (row) => format(row.value),
      "Running share": (row) => `${Math.round(100 * row.share)}%`,
    },
    { key: (row) => row.name, className: "ranks" },
  );
  return html`<figure class="plot pareto">
      <figcaption>
        <span class="columns">${unitName}</span><span class="sum">running share</span>
      </figcaption>
      <svg role="img" aria-label="A Pareto chart of the table below">
        ${rules} ${bars} ${drawCumulativeLine(rows.map((row) => row.share))} ${ranks}
      </svg>
    </figure>
    ${table}`;
}

/** @param {Report} report */
export function drawOverTime({ over_time: { step_ms: step, starts, counts }, stops }) {
  if (counts.length === 0) return html`<p class="quiet">None in this period.</p>`;
  const most = Math.max(...counts);
  const top = topOfScale(most);
  const rules = QUARTERS.map((share) => drawRule(share, figureOf(share * top)));
  const length = step * counts.length;
  /** @type {(at: number) => number} */
  const placeOf = (at) => Math.min(1, Math.max(0, (at - starts[0]) / length));
  const bars = counts.map((count, index) => {
    // One alarm must be seen beside a flood.
    const height = count === 0 ? 0 : Math.max(0.015, count / top);
    return drawBar(
      index,
      counts.length,
      0.8,
      height,
      `${dateAndMinuteOf(starts[index])}: ${count}`,
    );
  });
  const gaps = stops.map(
    (stop) => svg`<rect class="gap" x=${percent(placeOf(stop.from))} height="100%"
      width=${percent(placeOf(stop.until) - placeOf(stop.from))} />`,
  );
  const every = stepsPerLabel(step, counts.length);
  const labels = starts.map((at, index) => {
    if (index % every !== 0) return "";
    const isDay = every * step >= DAY_MS || minuteOf(at) === "00:00";
    const label = isDay ? dateOf(at).slice(5) : minuteOf(at);
    return svg`<text x=${percent(placeOf(at))} y="100%" dy="18">${label}</text>`;
  });
  const peak = `raised in each ${durationOf(step / 1000)}, at most ${figureOf(most)}`;
  return html`<figure class="plot over-time">
    <figcaption>
      <span class="columns">${peak}</span>
      <span class="gap" ?hidden=${stops.length === 0}>gateway not running</span>
    </figcaption>
    <svg role="img" aria-label="Alarms over time: ${peak}">${gaps} ${rules} ${bars} ${labels}</svg>
  </figure>`;
}
