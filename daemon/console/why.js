// A sign's messages, and why each is showing or not: its condition, part by part.

import { html, nothing, repeat } from "./lit.js";
import { badge, quiet } from "./parts.js";
import { ageOf, durationOf } from "./time.js";
import { oneLine } from "./words.js";

/** @import { Detail, Part } from "./types.js" */
/** @typedef {Detail["messages"][number]} Message */

/** @type {(part: Part) => unknown} */
function drawTruth({ truth }) {
  if (truth === undefined) return html`<span class="truth input">input</span>`;
  if (truth === null) return html`<span class="truth unknown">unknown</span>`;
  return html`<span class="truth ${truth}">${truth ? "✓ true" : "✕ false"}</span>`;
}

/** @type {(part: Part) => unknown} */
function drawFacts({ truth, value, age_ms: age, remark, verified, delay, parts = [] }) {
  const hasNoValue = value === undefined && truth === null && parts.length === 0 && !remark;
  const left = delay && durationOf(Math.ceil(delay.left_ms / 1000));
  return html` ${value === undefined ? nothing : html`<span>${quiet("value")} <strong>${value}</strong></span>`}
  ${hasNoValue ? quiet("no value yet") : nothing}
  ${typeof age === "number" ? quiet(`${ageOf(age)} old`) : nothing}
  ${remark ? html`<span class="remark">${remark}</span>` : nothing}
  ${verified === false && truth !== null ? badge("unverified") : nothing}
  ${delay ? badge("waiting", `turns ${delay.turns} in ${left}`) : nothing}`;
}

/** @type {(part: Part) => unknown} */
const drawPart = (part) =>
  html`<li>
    <div class="part">
      ${drawTruth(part)}
      <div><span class="mono">${part.text}</span> ${drawFacts(part)}</div>
    </div>
    ${
      part.parts?.length
        ? html`<ul>
            ${part.parts.map(drawPart)}
          </ul>`
        : nothing
    }
  </li>`;

/** @type {(message: Message) => string} */
function reasonOf({ reason, true_on: topics, unverified }) {
  const reasons = [
    reason,
    topics?.length && `true on ${topics.join(", ")}`,
    unverified && "unverified until its source speaks",
  ];
  return reasons.filter(Boolean).join("; ");
}

/** @type {(message: Message) => unknown} */
function drawWhy({ why, state }) {
  if (!why) return nothing;
  return html`<details>
    <summary>${state === "showing" ? "Why is this showing?" : "Why is this not showing?"}</summary>
    <ul class="why">
      ${drawPart(why)}
    </ul>
  </details>`;
}

/** @type {(message: Message) => unknown} */
const drawMessage = (message) =>
  html`<li data-message=${message.name}>
    <div class="line">
      <strong>${message.name}</strong> ${badge(message.state)} ${quiet(message.priority)}
      <span class="text">${oneLine(message.text ?? "")}</span>
    </div>
    <div class="quiet">${reasonOf(message)}</div>
    ${drawWhy(message)}
  </li>`;

/** @type {(messages: Message[]) => unknown} */
export function drawMessages(messages) {
  if (messages.length === 0) return html`<p class="quiet">None</p>`;
  return html`<ul class="messages">
    ${repeat(messages, (message) => message.name, drawMessage)}
  </ul>`;
}
