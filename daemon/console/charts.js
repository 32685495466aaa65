// The report's charts. They are laid out in percent, so their type keeps its size at any width.

import { html, svg } from "./lit.js";
import { listing } from "./parts.js";
import { dateAndMinuteOf, dateOf, durationOf, minuteOf } from "./time.js";
import { figureOf } from "./words.js";

/** @import { Fault, Report } from "./types.js" */

const MOST_BARS = 10;
const DAY_MS = 86400000;

/** @type {(share: number) => string} */
const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** @type {(index: number, slots: number, fill: number, height: number, title: string) => unknown} */
const drawBar = (index, slots, fill, height, title) =>
  svg`<rect class="column" x=${percent((index + (1 - fill) / 2) / slots)} width=${percent(fill / slots)}
    y=${percent(1 - height)} height=${percent(height)}><title>${title}</title></rect>`;

/** @type {(share: number) => unknown} */
const drawRule = (share) =>
  svg`<line class="rule" x1="0" x2="100%" y1=${percent(1 - share)} y2=${percent(1 - share)} />`;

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
  const top = rows[0].value;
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
        <span class="columns">${format(top)}</span><span class="sum">running share, to 100%</span>
      </figcaption>
      <svg role="img" aria-label="A Pareto chart of the table below">
        ${[0, 0.25, 0.5, 0.75, 1].map(drawRule)} ${bars}
        ${drawCumulativeLine(rows.map((row) => row.share))} ${ranks}
      </svg>
    </figure>
    ${table}`;
}

/** @param {Report} report */
export function drawOverTime({ over_time: { step_ms: step, from, counts }, stops }) {
  if (counts.length === 0) return html`<p class="quiet">None in this period.</p>`;
  const top = Math.max(...counts);
  const length = step * counts.length;
  /** @type {(at: number) => number} */
  const placeOf = (at) => Math.min(1, Math.max(0, (at - from) / length));
  const bars = counts.map((count, index) => {
    // One alarm must be seen beside a flood.
    const height = count === 0 ? 0 : Math.max(0.015, count / top);
    return drawBar(
      index,
      counts.length,
      0.8,
      height,
      `${dateAndMinuteOf(from + index * step)}: ${count}`,
    );
  });
  const gaps = stops.map(
    (stop) => svg`<rect class="gap" x=${percent(placeOf(stop.from))} height="100%"
      width=${percent(placeOf(stop.until) - placeOf(stop.from))} />`,
  );
  const labelOf =
    length > 3 * DAY_MS ? (/** @type {number} */ at) => dateOf(at).slice(5) : minuteOf;
  const stepsPerLabel = Math.ceil(counts.length / 6);
  const labels = counts.map((_, index) =>
    index % stepsPerLabel === 0
      ? svg`<text class="start" x=${percent(index / counts.length)} y="100%" dy="16">${labelOf(from + index * step)}</text>`
      : "",
  );
  const peak = `at most ${figureOf(top)} in ${durationOf(step / 1000)}`;
  return html`<figure class="plot over-time">
    <figcaption>
      <span class="columns">${peak}</span>
      <span class="gap" ?hidden=${stops.length === 0}>gateway not running</span>
    </figcaption>
    <svg role="img" aria-label="Alarms over time: ${peak}">
      ${gaps} ${[0, 0.5, 1].map(drawRule)} ${bars} ${labels}
    </svg>
  </figure>`;
}
