// One alarm in the list. No change of its state changes its height, or the place of a button.

import { actOn, COMMANDS, isResting, nameOf, obstacleTo, shelfTime } from "./alarm-actions.js";
import { html, nothing } from "./lit.js";
import { badge } from "./parts.js";
import { known } from "./plant.js";
import { hasRole } from "./session.js";
import { ageOf, dateAndMinuteOf, dateOf, minuteOf, momentOf } from "./time.js";
import { dotted } from "./words.js";

/** @import { AlarmRow, Command } from "./alarm-actions.js" */

/** @param {AlarmRow} row */
function stateOf({ item: alarm, endedAt }) {
  if (endedAt !== undefined) return "cleared";
  if (alarm.shelved) return "shelved";
  if (alarm.acknowledged) return "acknowledged";
  return alarm.escalated ? "escalated" : "unacknowledged";
}

/** @param {AlarmRow} row */
function remarkOf({ item: alarm, endedAt, hasReturned }) {
  const chatters = hasReturned && "comes and goes";
  if (endedAt !== undefined) return dotted(chatters);
  const until = alarm.shelved_until;
  const isToday = until && dateOf(until) === dateOf(known.now);
  return dotted(
    until && `until ${isToday ? minuteOf(until) : dateAndMinuteOf(until)}`,
    alarm.by && `by ${alarm.by}`,
    alarm.first_out && "first out",
    chatters,
  );
}

/** It is not `disabled`, which would take the focus from it.
 * @type {(command: Command, row: AlarmRow) => unknown} */
function drawButton(command, row) {
  const { verb, button } = COMMANDS[command];
  const label = command === "shelve" ? `${verb} ${shelfTime()}` : verb;
  const isOff = Boolean(obstacleTo(command, row)) || isResting(command, row);
  return html`<button
    name=${button}
    value=${row.key}
    aria-label="${label}: ${nameOf(row.item)}"
    aria-disabled=${isOff}
    @click=${() => actOn(command, [row])}
  >
    ${label}
  </button>`;
}

/** @type {(row: AlarmRow) => unknown} */
function drawButtons(row) {
  const { latched, shelved } = row.item;
  return html`<div class="actions">
    ${latched ? drawButton("reset", row) : nothing} ${drawButton("ack", row)}
    ${drawButton(shelved ? "unshelve" : "shelve", row)}
  </div>`;
}

/** @type {(row: AlarmRow) => unknown} */
export function drawAlarm(row) {
  const { id, text, priority, since, zones = [], latched, unverified } = row.item;
  const state = stateOf(row);
  const isActive = state !== "cleared" && since !== undefined;
  const place = dotted(id, zones.join(" "));
  const remark = remarkOf(row);
  return html`<li class="alarm ${state} ${priority}" data-alarm=${id}>
    <div class="priority">${priority ? badge(priority) : nothing}</div>
    <div class="what">
      <strong>${text ?? "Not active"}</strong>
      <span class="mono quiet" title=${place}>${place}</span>
    </div>
    <div class="when">
      <span>${since === undefined ? "" : momentOf(since)}</span>
      <span class="quiet">${isActive ? ageOf(known.now - since) : ""}</span>
    </div>
    <div class="state">
      <span>
        <span class="word">${state}</span>
        ${isActive && unverified ? badge("unverified") : nothing}
        ${isActive && latched ? badge("latched") : nothing}
      </span>
      <span class="quiet" title=${remark}>${remark}</span>
    </div>
    ${hasRole("operator") ? drawButtons(row) : nothing}
  </li>`;
}
