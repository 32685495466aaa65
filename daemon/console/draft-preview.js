// The draft as a sign will draw it, and what it would hide.

import { consult, Refusal } from "./api.js";
import { draft, target } from "./draft.js";
import { Matrix } from "./face.js";
import { Inquiry } from "./inquiry.js";
import { html, nothing } from "./lit.js";
import { quiet } from "./parts.js";
import { few } from "./words.js";

/** @import { Preview } from "./types.js" */

const MOST_MEMBERS_CHECKED = 12;
const LIFETIME_MS = 1000;

/** @type {(sign: string, preview: Preview) => string[]} */
function warningsOf(sign, { hides = [], bytes, limit }) {
  const active = hides.filter((it) => it.active).map((it) => it.name);
  const dormant = hides.filter((it) => !it.active).map((it) => it.name);
  const warnings = [];
  if (bytes > limit) warnings.push(`${sign} would refuse it: ${bytes} of ${limit} bytes.`);
  if (active.length > 0)
    warnings.push(`On ${sign} it will hide what is active now: ${few(active)}.`);
  if (dormant.length > 0)
    warnings.push(
      `On ${sign} it will hide these alarms of a lower priority, should they come on: ${few(dormant)}.`,
    );
  return warnings;
}

/** @type {(notice: object, signs: string[]) => Promise<string[]>} */
async function warningsOfMembers(notice, signs) {
  const warnings = [];
  for (const device of signs.slice(0, MOST_MEMBERS_CHECKED)) {
    try {
      warnings.push(...warningsOf(device, await consult("preview", { ...notice, device })));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      warnings.push(`${device} would refuse it: ${error.message}.`);
    }
  }
  const unchecked = signs.length - MOST_MEMBERS_CHECKED;
  return unchecked > 0 ? [...warnings, `${unchecked} more signs are not checked.`] : warnings;
}

export function draftPreview() {
  const matrix = new Matrix();
  /** @type {Inquiry<{on: string, preview: Preview, warnings: string[]}>} */
  const inquiry = new Inquiry();

  async function ask() {
    const { kind, name, signs } = target();
    const [on = name, ...others] = signs;
    const notice = { markup: draft.markup || " ", priority: draft.priority };
    /** @type {Preview} */
    const preview = await consult("preview", {
      ...notice,
      [kind === "model" ? "model" : "device"]: on,
    });
    matrix.describe({ ...preview.face, text: preview.text, evidence: "preview" });
    matrix.show(preview.face);
    const warnings = [...warningsOf(on, preview), ...(await warningsOfMembers(notice, others))];
    return { on, preview, warnings };
  }

  function refresh() {
    const question = JSON.stringify([draft.target, draft.markup, draft.priority]);
    if (draft.target) inquiry.keep(question, ask, LIFETIME_MS);
  }

  function drawSize() {
    if (!inquiry.answer) return nothing;
    const { bytes, limit, face } = inquiry.answer.preview;
    return html`<meter max=${limit} high=${0.9 * limit} value=${bytes} aria-label="Size"></meter>
      <span class=${bytes > limit ? "problem" : ""}>${bytes} of ${limit} bytes</span>
      ${quiet(`as on ${inquiry.answer.on}, ${face.width}×${face.height}`)}`;
  }

  const drawFace = () =>
    html`<div class="large ${inquiry.problem ? "outdated" : ""}">${matrix.element}</div>
      <div class="size">${drawSize()}</div>`;

  const drawRemarks = () =>
    html`<div class="remarks">
      <p class="problem">${inquiry.problem}</p>
      ${inquiry.answer?.warnings.map((warning) => html`<p class="warning">${warning}</p>`)}
      ${inquiry.answer?.preview.losses.map((loss) => html`<p class="quiet">On this sign, ${loss}.</p>`)}
    </div>`;

  return { refresh, drawFace, drawRemarks };
}
