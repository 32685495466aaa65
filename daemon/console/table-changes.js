// What a file would do to an alarm table: its errors, or the rows that it adds, changes and removes.

import { html, nothing } from "./lit.js";
import { listing, mono } from "./parts.js";
import { capitalised, counted, figureOf } from "./words.js";

/** @import { TableCheck, TableRow } from "./types.js" */

const FIELDS = ["text", "priority", "zone", "source", "bit", "code", "other"];

/** @type {(check: TableCheck) => string} */
export const tallyOf = ({ added, changed, removed }) =>
  `${figureOf(added.count)} added, ${figureOf(changed.count)} changed, ${figureOf(removed.count)} removed`;

/** @param {TableRow[]} rows */
function drawRows(rows) {
  /** @type {Record<string, (row: TableRow) => unknown>} */
  const columns = { Id: (row) => mono(row.id) };
  for (const field of FIELDS)
    if (rows.some((row) => row[field])) columns[capitalised(field)] = (row) => row[field];
  return listing(rows, columns);
}

/** @type {(change: {before: TableRow, after: TableRow}) => unknown} */
function drawDifferences({ before, after }) {
  const differences = FIELDS.filter((field) => before[field] !== after[field]).map(
    (field) =>
      html`<div>
        <span class="quiet">${field}:</span> <del>${before[field] || "none"}</del> →
        <ins>${after[field] || "none"}</ins>
      </div>`,
  );
  return html`<div>${differences}</div>`;
}

/** @type {(kind: string, part: {count: number, rows: unknown[]}, rows: unknown) => unknown} */
function drawSection(kind, { count, rows: listed }, rows) {
  if (count === 0) return nothing;
  const cut = listed.length < count ? `, of which the first ${listed.length} are listed` : "";
  return html`<section class=${kind}>
    <h3>${counted(count, "row")} ${kind}${cut}</h3>
    ${rows}
  </section>`;
}

/** @type {(kind: string, lines: string[]) => unknown} */
function drawFindings(kind, lines) {
  if (lines.length === 0) return nothing;
  return html`<section class="${kind}s">
    <h3>${counted(lines.length, kind)}</h3>
    <ul>
      ${lines.map((line) => html`<li>${line}</li>`)}
    </ul>
  </section>`;
}

/** @param {TableCheck} check */
export function drawChanges(check) {
  const findings = [drawFindings("error", check.errors), drawFindings("warning", check.warnings)];
  if (check.errors.length > 0) return findings;
  const changes = listing(check.changed.rows, {
    Id: ({ after }) => mono(after.id),
    Text: ({ after }) => after.text,
    Change: drawDifferences,
  });
  return [
    findings,
    drawSection("removed", check.removed, drawRows(check.removed.rows)),
    drawSection("changed", check.changed, changes),
    drawSection("added", check.added, drawRows(check.added.rows)),
  ];
}
