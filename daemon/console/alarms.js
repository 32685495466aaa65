// The active alarms, to acknowledge and to shelve.

import { ask, known, Refusal, token } from "./api.js";
import { badge, box, fill, make, momentOf, panel, span, table, tokenInput } from "./dom.js";

/** @import { Alarm, Alarms, Result, View } from "./types.js" */

const MOST_ROWS = 300;
const PRIORITIES = ["emergency", "high", "medium", "low"];
const SHELF_TIMES = ["15min", "1h", "8h", "1d", "7d"];

/** It outlasts the view, which a reload of the plant replaces. */
const choice = { search: "", ttl: "1h" };

/** @type {(alarm: Alarm) => HTMLElement} */
function stateOf(alarm) {
  const state = alarm.acknowledged ? "acknowledged" : alarm.escalated ? "escalated" : "new";
  return box(
    "bar",
    badge(state),
    alarm.first_out ? badge("first out") : "",
    alarm.unverified ? badge("unverified") : "",
  );
}

/** @returns {View} */
export function alarmsView() {
  const [summary, active, shelves] = [box("bar"), box(""), box("")];
  const verdict = span("problem", "");

  /** @type {(command: string, args: object) => Promise<void>} */
  async function send(command, args) {
    try {
      /** @type {{results: Result[]}} */
      const { results } = await ask(`devices/plant/commands/${command}`, args);
      verdict.textContent = results[0].error?.message ?? "";
    } catch (error) {
      verdict.textContent =
        error instanceof Refusal ? error.message : "The gateway did not answer.";
    }
  }

  /** What it acts on is in attributes too, so that fill() tells one row's button from another's.
   * @type {(label: string, command: string, alarm: string, occurrence?: string) => HTMLElement | string} */
  const button = (label, command, alarm, occurrence) =>
    known.plant.takes_commands
      ? make(
          "button",
          {
            name: command,
            value: alarm,
            ...(occurrence && { id: `occurrence-${occurrence}` }),
            onclick: () =>
              send(
                command,
                command === "shelve" ? { alarm, ttl: choice.ttl } : { alarm, occurrence },
              ),
          },
          label,
        )
      : "";

  const search = make("input", {
    type: "search",
    placeholder: "Id, text or zone",
    ariaLabel: "Search",
    value: choice.search,
    oninput: () => (choice.search = search.value),
  });
  const ttl = make(
    "select",
    { name: "ttl", onchange: () => (choice.ttl = ttl.value) },
    ...SHELF_TIMES.map((time) => new Option(time, time, false, time === choice.ttl)),
  );
  const secret = tokenInput(token);
  const controls = known.plant.takes_commands
    ? [
        make("label", {}, "Token", secret),
        make("label", {}, "Shelve for", ttl),
        make(
          "button",
          { name: "ack-all", className: "primary", onclick: () => send("ack", { all: true }) },
          "Acknowledge all",
        ),
      ]
    : [span("quiet", "To acknowledge here, give the console a token.")];

  async function refresh() {
    /** @type {Alarms} */
    const list = await ask("alarms");
    const words = choice.search.trim().toLowerCase();
    const matching = list.alarms
      .filter(
        (alarm) =>
          !alarm.shelved &&
          [alarm.id, alarm.text, ...alarm.zones].join(" ").toLowerCase().includes(words),
      )
      .sort((a, b) => PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority));
    const isCut = matching.length > MOST_ROWS || list.count > list.alarms.length;
    fill(
      summary,
      make("h1", {}, `Active alarms: ${list.count}`),
      ...list.unverified.map((name) =>
        badge("unverified", `${name}: not all sources have been heard`),
      ),
      span("quiet", isCut ? "Only the first are listed." : ""),
    );
    fill(
      active,
      table(
        ["Since", "Priority", "Alarm", "Text", "Zones", "State", ""],
        matching
          .slice(0, MOST_ROWS)
          .map((alarm) => [
            span("quiet", momentOf(alarm.since)),
            badge(alarm.priority),
            span("mono", alarm.id),
            alarm.text,
            alarm.zones.join(" "),
            stateOf(alarm),
            box(
              "bar",
              alarm.acknowledged ? "" : button("Acknowledge", "ack", alarm.id, alarm.occurrence),
              button("Shelve", "shelve", alarm.id),
            ),
          ]),
      ),
    );
    const texts = new Map(list.alarms.map((alarm) => [alarm.id, alarm.text]));
    fill(
      shelves,
      table(
        ["Alarm", "Text", "Until", ""],
        list.shelves
          .slice(0, MOST_ROWS)
          .map(({ id, until }) => [
            span("mono", id),
            texts.get(id) ?? span("quiet", "not active"),
            momentOf(until),
            button("Unshelve", "unshelve", id),
          ]),
      ),
    );
  }

  return {
    element: box(
      "stack",
      box("", summary, box("bar fields", search, ...controls, verdict)),
      panel("Alarms", active),
      panel("Shelved", shelves),
    ),
    refresh,
  };
}
