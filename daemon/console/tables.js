// The alarm tables. An engineer checks a new export, applies it, and can go back.

import { get, post, queryOf, Refusal } from "./api.js";
import { confirmed, MOST_UNASKED } from "./confirm.js";
import { html, nothing, repeat } from "./lit.js";
import { forgetOutcome, say, sayFailure } from "./outcome.js";
import { quiet } from "./parts.js";
import { refreshSoon } from "./redraw.js";
import { hasRole } from "./session.js";
import { drawLackOf } from "./sign-in.js";
import { drawChanges, tallyOf } from "./table-changes.js";
import { counted, dotted } from "./words.js";

/** @import { TableCheck, Tables, View } from "./types.js" */

/**
 * @typedef {object} Proposal
 * @property {string} table
 * @property {string} label the file's name, or "the previous file"
 * @property {string} path under which it is checked and applied
 * @property {ArrayBuffer} [bytes] kept, so that what is applied is what was checked
 * @property {"checking" | "checked" | "applying"} stage
 * @property {TableCheck} [check]
 */

/** @type {Proposal | undefined} it outlasts a visit to another page */
let proposal;

/** @type {(table: string) => string} */
const pathOf = (table) => `tables/${encodeURIComponent(table)}`;

/** @type {(bytes: number) => string} */
const sizeOf = (bytes) => `${Math.ceil(bytes / 1e5) / 10} MB`;

/** @param {Proposal} mine */
async function propose(mine) {
  proposal = mine;
  say("busy", `Checking ${mine.label}…`);
  try {
    const check = /** @type {TableCheck} */ (await post(`${mine.path}/check`, mine.bytes));
    if (proposal !== mine) return;
    Object.assign(mine, { check, stage: "checked" });
    if (check.errors.length > 0)
      say(
        "problem",
        `Found ${counted(check.errors.length, "error")} in ${mine.label}. Nothing has changed.`,
      );
    else say("done", `Checked ${mine.label}. Nothing changes until you apply it.`);
  } catch (error) {
    if (proposal !== mine) return;
    proposal = undefined;
    say(
      "problem",
      `Not checked: ${error instanceof Refusal ? error.message : "the gateway did not answer"}.`,
    );
  }
}

/** @type {(table: string, input: HTMLInputElement, largest: number) => Promise<void>} */
async function proposeFile(table, input, largest) {
  const file = input.files?.[0];
  if (!file) return;
  const bytes = file.size > largest ? undefined : await file.arrayBuffer();
  input.value = ""; // or the same file, once mended, could not be chosen again
  if (bytes)
    return propose({ table, label: file.name, path: pathOf(table), bytes, stage: "checking" });
  proposal = undefined;
  say(
    "problem",
    `${file.name} is too large: it has ${sizeOf(file.size)}, and the limit is ${sizeOf(largest)}.`,
  );
}

/** @type {(table: string) => Promise<void>} */
const proposePrevious = (table) =>
  propose({
    table,
    label: "the previous file",
    path: `${pathOf(table)}/previous`,
    stage: "checking",
  });

/** @type {(check: TableCheck) => Promise<boolean>} */
async function mayRemove({ removed: { count, rows } }) {
  if (count <= MOST_UNASKED) return true;
  const question = `Remove these ${counted(count, "row")}? Their alarms end, and lose their acknowledgements for good.`;
  const lines = rows.map((row) => `${row.text} (${row.id})`);
  return confirmed(question, lines, "Apply");
}

/** @param {Proposal} mine */
async function apply(mine) {
  if (mine.stage !== "checked" || !mine.check || !(await mayRemove(mine.check))) return;
  mine.stage = "applying";
  say("busy", `Applying ${mine.label}…`);
  try {
    /** @type {TableCheck} */
    const done = await post(
      `${mine.path}/apply?${queryOf({ version: mine.check.version })}`,
      mine.bytes,
    );
    say("done", `The table ${mine.table} now uses ${mine.label}: ${tallyOf(done)}.`);
    if (proposal === mine) proposal = undefined;
  } catch (error) {
    mine.stage = "checked";
    sayFailure(error);
  }
  refreshSoon();
}

function discard() {
  proposal = undefined;
  forgetOutcome();
}

/**
 * The gateway reads an upload in the place of the table's file, and so under that one's name.
 * @type {(check: TableCheck, file: string | null, label: string) => TableCheck}
 */
function relabelled(check, file, label) {
  /** @type {(line: string) => string} */
  const relabel = (line) => {
    const [path, ...rest] = line.split(":");
    return path.split("/").at(-1) === file ? [label, ...rest].join(":") : line;
  };
  return { ...check, errors: check.errors.map(relabel), warnings: check.warnings.map(relabel) };
}

/** @type {(mine: Proposal, file: string | null) => unknown} */
function drawProposal(mine, file) {
  const { check, label } = mine;
  if (!check) return html`<div class="proposal quiet">Checking ${label}…</div>`;
  const isSound = check.errors.length === 0;
  const verdict = isSound
    ? `${counted(check.rows, "row")}: ${tallyOf(check)}`
    : "it cannot be used";
  return html`<div class="proposal">
    <div class="bar">
      <p><strong>With ${label}</strong>, ${verdict}.</p>
      <button
        name="apply"
        class="primary"
        ?hidden=${!isSound}
        aria-disabled=${mine.stage === "applying"}
        @click=${() => apply(mine)}
      >
        Apply
      </button>
      <button name="discard" ?hidden=${mine.stage === "applying"} @click=${discard}>Discard</button>
    </div>
    ${drawChanges(relabelled(check, file, label))}
  </div>`;
}

/** @type {(table: Tables["tables"][number], largest: number) => unknown} */
function drawTable({ name, file, rows, upload }, largest) {
  /** @type {(event: Event) => Promise<void>} */
  const onChosen = ({ target }) =>
    proposeFile(name, /** @type {HTMLInputElement} */ (target), largest);
  const controls = html`<label class="button">
      Choose a new file…<input type="file" class="unseen" @change=${onChosen} />
    </label>
    <button name="previous" @click=${() => proposePrevious(name)}>Go back…</button>`;
  const isOpen = upload && hasRole("engineer");
  return html`<section class="panel" data-table=${name} tabindex="-1">
    <div class="bar">
      <p><strong>${name}</strong> ${quiet(dotted(counted(rows, "row"), file))}</p>
      ${isOpen ? controls : nothing} ${upload ? nothing : quiet("The plant file allows no upload.")}
    </div>
    ${isOpen && proposal?.table === name ? drawProposal(proposal, file) : nothing}
  </section>`;
}

/** @returns {View} */
export function tablesView() {
  /** @type {Tables} */
  let answer = { tables: [], largest_upload: 0 };

  const draw = () =>
    html`<div class="stack tables">
      <div class="bar spread">
        <h1>Alarm tables</h1>
        ${drawLackOf("engineer", "change a table")}
      </div>
      ${repeat(
        answer.tables,
        (table) => table.name,
        (table) => drawTable(table, answer.largest_upload),
      )}
    </div>`;

  async function refresh() {
    answer = await get("tables");
  }

  return { title: "Tables", draw, refresh };
}
