// One line for what a command did on many signs.

import { say } from "./outcome.js";
import { counted, few } from "./words.js";

/** @import { Result } from "./types.js" */

const MOST_FAILURES_NAMED = 12;

/** @type {Record<string, string>} the statuses that are no failure */
const WORDS = { confirmed: "confirmed", sent: "sent, unconfirmed", deferred: "stored for later" };

/** @type {(results: Result[]) => string} */
function evidenceOf(results) {
  if (results.length === 1) {
    const [{ status, data }] = results;
    return data?.reason ? `${WORDS[status]} (${data.reason})` : WORDS[status];
  }
  const tallies = Object.keys(WORDS).flatMap((status) => {
    const count = results.filter((result) => result.status === status).length;
    return count > 0 ? `${count} ${WORDS[status]}` : [];
  });
  return tallies.join("; ");
}

/** @type {(failures: Result[]) => string[]} the signs, by what went wrong */
function reasonsOf(failures) {
  /** @type {Map<string, string[]>} */
  const signs = new Map();
  for (const { device, error, status } of failures) {
    const reason = error?.message ?? status;
    signs.set(reason, [...(signs.get(reason) ?? []), device]);
  }
  return [...signs].map(([reason, names]) => `${few(names, MOST_FAILURES_NAMED)} (${reason})`);
}

/** @type {(deed: string, results: Result[]) => void} a deed such as "Posted on" */
export function sayResults(deed, results) {
  const taken = results.filter((result) => result.status in WORDS);
  const failures = results.filter((result) => !(result.status in WORDS));
  const unstored = taken.filter((result) => result.data?.stored === false);
  const signs = taken.length === 1 ? taken[0].device : counted(taken.length, "sign");
  const sentences = [];
  if (taken.length > 0) sentences.push(`${deed} ${signs}: ${evidenceOf(taken)}.`);
  if (failures.length > 0) sentences.push(`Failed on ${few(reasonsOf(failures))}.`);
  if (unstored.length > 0) sentences.push("It could not be stored, so a restart undoes it.");
  say(failures.length + unstored.length > 0 ? "problem" : "done", sentences.join(" "));
}
