// Acknowledging, resetting and shelving exactly the alarms that were on the screen.

import { post } from "./api.js";
import { confirmed, MOST_UNASKED } from "./confirm.js";
import { say, sayFailure } from "./outcome.js";
import { redraw, refreshSoon } from "./redraw.js";
import { hasJustMoved } from "./steady.js";
import { capitalised, counted } from "./words.js";

/** @import { Choice } from "./fields.js" */
/** @import { Alarm, Result } from "./types.js" */
/** @typedef {import("./steady.js").Row<Alarm>} AlarmRow */
/** @typedef {"ack" | "reset" | "shelve" | "unshelve"} Command */

/** A button rests this long after its answer, so that a slow double click is one action too. */
const REST_MS = 800;

/** @type {Choice[]} */
export const SHELF_TIMES = [
  ["15min", "15 min"],
  ["1h", "1 h"],
  ["8h", "8 h"],
  ["1d", "1 day"],
  ["7d", "7 days"],
];
export const shelf = { ttl: "1h" };
export const shelfTime = () => new Map(SHELF_TIMES).get(shelf.ttl);

/** Shelve and Unshelve take turns on one button. */
export const COMMANDS = {
  ack: { verb: "Acknowledge", done: "acknowledged", button: "ack" },
  reset: { verb: "Reset", done: "reset", button: "reset" },
  shelve: { verb: "Shelve", done: "shelved", button: "shelf" },
  unshelve: { verb: "Unshelve", done: "unshelved", button: "shelf" },
};

/** @type {Set<string>} */
const resting = new Set();

/** @type {(command: Command, row: AlarmRow) => string} */
const buttonOf = (command, row) => `${COMMANDS[command].button} ${row.key}`;

/** @type {(command: Command, row: AlarmRow) => boolean} */
export const isResting = (command, row) => resting.has(buttonOf(command, row));

/** @type {(alarm: Alarm) => string} */
export const nameOf = (alarm) => (alarm.text ? `${alarm.text} (${alarm.id})` : alarm.id);

/** @type {(command: Command, row: AlarmRow) => string} why it cannot be done, if so */
export function obstacleTo(command, { item: alarm, endedAt, hasReturned }) {
  // A chatterer is what shelves are for, and it is clear half of the time.
  if (endedAt !== undefined && !(command === "shelve" && hasReturned)) return "has cleared";
  if (command === "shelve") return alarm.priority === "emergency" ? "is an emergency" : "";
  if (command === "unshelve") return alarm.shelved ? "" : "is not shelved";
  if (command === "reset") return alarm.latched ? "" : "still has its cause";
  if (alarm.shelved) return "is shelved";
  return alarm.acknowledged ? "is acknowledged already" : "";
}

/** @type {(command: Command, alarms: Alarm[], result: Result) => void} */
function sayResult(command, alarms, { error, data }) {
  if (error) return say("problem", `Refused: ${error.message}.`);
  const { done } = COMMANDS[command];
  const changed = data?.changed ?? 0;
  const all = alarms.length === 1 ? nameOf(alarms[0]) : counted(alarms.length, "alarm");
  const why = data?.still_active ? "the cause is still there" : "cleared or changed meanwhile";
  if (changed === 0) return say("problem", `Not ${done}: ${all}; ${why}.`);
  if (changed < alarms.length)
    return say("problem", `${capitalised(done)} ${changed} of ${all}. The rest: ${why}.`);
  const words = `${capitalised(done)} ${all}${command === "shelve" ? ` for ${shelfTime()}` : ""}.`;
  if (data?.stored === false)
    say("problem", `${words} It could not be stored, so a restart undoes it.`);
  else say("done", words);
}

/** @type {(command: Command, alarms: Alarm[]) => Promise<void>} */
async function send(command, alarms) {
  // A shelf is for the alarm however often it comes. The others are for this time only.
  const isForOccurrence = command === "ack" || command === "reset";
  const body = {
    alarms: alarms.map(({ id, occurrence }) =>
      isForOccurrence ? { alarm: id, occurrence } : { alarm: id },
    ),
    ttl: command === "shelve" ? shelf.ttl : undefined,
  };
  say("busy", "Sending…");
  try {
    /** @type {{results: Result[]}} */
    const { results } = await post(`devices/plant/commands/${command}`, body);
    sayResult(command, alarms, results[0]);
  } catch (error) {
    sayFailure(error);
  }
  refreshSoon();
}

/** @type {(command: Command, rows: AlarmRow[]) => Promise<void>} */
export async function actOn(command, rows) {
  if (rows.length === 0 || rows.some((row) => isResting(command, row))) return;
  // Taken now, as the rows go on changing behind the question.
  const alarms = rows.map((row) => row.item);
  const { verb } = COMMANDS[command];
  if (alarms.length > MOST_UNASKED) {
    const question = `${verb} these ${alarms.length} alarms?`;
    if (!(await confirmed(question, alarms.map(nameOf), `${verb} ${alarms.length}`))) return;
  } else if (rows.some(hasJustMoved)) {
    return say("problem", "The list moved just as you pressed, so nothing was done. Press again.");
  } else {
    const obstacle = obstacleTo(command, rows[0]);
    if (obstacle) return say("problem", `Nothing was done: ${nameOf(alarms[0])} ${obstacle}.`);
  }
  const buttons = rows.map((row) => buttonOf(command, row));
  for (const button of buttons) resting.add(button);
  await send(command, alarms);
  setTimeout(() => {
    for (const button of buttons) resting.delete(button);
    redraw();
  }, REST_MS);
}
