// The notice that is being composed, and its posting.

import { consult, post } from "./api.js";
import { confirmed, MOST_UNASKED } from "./confirm.js";
import { typedMoment } from "./fields.js";
import { say, sayFailure } from "./outcome.js";
import { isSign, known } from "./plant.js";
import { session } from "./session.js";
import { sayResults } from "./sign-results.js";
import { dateOf } from "./time.js";
import { counted } from "./words.js";

/** @import { Preview, Result } from "./types.js" */

const BLANK = {
  markup: "",
  priority: "high",
  ttl: "1min",
  name: "",
  from_date: "",
  from_time: "",
  until_date: "",
  until_time: "",
  schedule: "",
};

/** It outlasts a visit to another page, and a sign-in. Its target is as in "group floor". */
export const draft = { target: "", ...BLANK };
let author = "";

/** On a shared terminal, nobody is to post what the one before them has left in the form. */
export function dropOthersDraft() {
  const user = session?.user ?? author;
  if (author && user !== author) Object.assign(draft, BLANK);
  author = user;
}

/** The draft's target. One that has gone from the plant has no signs. */
export function target() {
  const [kind, name = ""] = draft.target.split(" ");
  const members = { sign: [name], group: known.plant.groups[name] }[kind] ?? [];
  return { kind, name, signs: members.filter(isSign) };
}

/** A notice replaces any other of its name, and all without a name count as one. */
function uniqueName() {
  const [random] = crypto.getRandomValues(new Uint32Array(1));
  return `${dateOf(known.now)}-${random.toString(36)}`;
}

/** @type {(preview: Preview) => boolean} as for a text of tags alone */
function isBlank({ text, face }) {
  const rows = face.pages.flatMap((page) => page.strips ?? []).flatMap((strip) => strip.rows);
  return text.trim() === "" && !rows.some((row) => /[^0]/.test(row));
}

/** @type {(form: HTMLFormElement) => string} what is wrong with the draft, if anything */
function flawIn(form) {
  if (target().signs.length === 0) return "choose a sign or a group";
  if (draft.markup.trim() === "") return "the text is empty";
  // A date that is half typed has no value, and would mean "now".
  const unfinished = [...form.querySelectorAll("input")].find((input) => !input.validity.valid);
  if (unfinished) return `“${unfinished.ariaLabel}” is not complete`;
  if (draft.from_time && !draft.from_date) return "“From” has a time, but no date";
  if (draft.until_time && !draft.until_date) return "“Until” has a time, but no date";
  return "";
}

/** @param {HTMLFormElement} form */
export async function postDraft(form) {
  const flaw = flawIn(form);
  if (flaw) return say("problem", `Not posted: ${flaw}.`);
  // Taken now, as the form can be changed while the gateway answers.
  const { name, signs } = target();
  const { markup, priority, schedule } = draft;
  const notice = {
    markup,
    priority,
    schedule,
    name: draft.name.trim() || uniqueName(),
    from: typedMoment(draft, "from"),
    until: typedMoment(draft, "until"),
    ttl: draft.until_date || !draft.ttl ? undefined : draft.ttl,
  };
  try {
    if (isBlank(await consult("preview", { markup, priority, device: signs[0] })))
      return say("problem", "Not posted: the text is empty.");
    const isEmergency = priority === "emergency";
    if (signs.length > MOST_UNASKED || isEmergency) {
      const question = isEmergency
        ? `Post this as an emergency, on ${counted(signs.length, "sign")}?`
        : `Post this notice on these ${signs.length} signs?`;
      if (!(await confirmed(question, signs, `Post on ${signs.length}`))) return;
    }
    say("busy", "Posting…");
    /** @type {{results: Result[]}} */
    const { results } = await post(`devices/${encodeURIComponent(name)}/commands/show`, notice);
    // A group may have lamps and controllers too, which take no text.
    const ofSigns = results.filter(({ device, error }) => isSign(device) || !error);
    sayResults("Posted on", ofSigns.length > 0 ? ofSigns : results);
  } catch (error) {
    sayFailure(error);
  }
}
