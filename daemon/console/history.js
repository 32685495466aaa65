// What has happened: the events, and the alarms that cost most.

import { ask, known, request } from "./api.js";
import { ageOf, badge, box, fill, make, momentOf, oneLine, panel, span, table } from "./dom.js";

/** @import { HistoryEvent, Rank, View } from "./types.js" */

const REFRESH_MS = 5000;
const PERIODS = [
  ["8 hours", "8h"],
  ["24 hours", "24h"],
  ["7 days", "7d"],
  ["30 days", "30d"],
  ["All", ""],
];
const EVENTS = [
  "raised",
  "acknowledged",
  "cleared",
  "shelved",
  "unshelved",
  "escalated",
  "shown",
  "removed",
  "notice",
  "command",
  "offline",
  "online",
];

/** It outlasts the view, which a reload of the plant replaces. */
const filter = { search: "", event: "", since: "24h" };

/** @type {(ranks: Rank[]) => HTMLElement} */
const rankTable = (ranks) =>
  table(
    ["Alarm", "Text", "Times", "Active for"],
    ranks.map((rank) => [
      span("mono", rank.name),
      rank.text,
      String(rank.times),
      ageOf(1000 * rank.seconds),
    ]),
  );

const query = () =>
  Object.entries(filter)
    .map(([key, value]) => `${key}=${encodeURIComponent(value)}`)
    .join("&");

async function download() {
  const href = URL.createObjectURL(await (await request(`history/csv?${query()}`)).blob());
  make("a", { href, download: `${known.plant.id}-history.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @returns {View} */
export function historyView() {
  const [events, frequent, longest] = [box(""), box(""), box("")];
  const trouble = span("problem", "");
  let shown = { query: "", at: 0 };

  /** @type {(key: "event" | "since", options: string[][]) => HTMLElement} */
  function list(key, options) {
    const select = make(
      "select",
      { name: key, ariaLabel: key, onchange: () => (filter[key] = select.value) },
      ...options.map(([label, value]) => new Option(label, value, false, value === filter[key])),
    );
    return select;
  }
  const search = make("input", {
    type: "search",
    placeholder: "Alarm, sign or text",
    ariaLabel: "Search",
    value: filter.search,
    oninput: () => (filter.search = search.value),
  });
  const exporter = make(
    "button",
    {
      name: "export",
      onclick: () =>
        download()
          .then(
            () => "",
            (error) => error.message,
          )
          .then((words) => (trouble.textContent = words)),
    },
    "Export CSV",
  );

  async function refresh() {
    const asked = query();
    if (asked === shown.query && Date.now() < shown.at + REFRESH_MS) return;
    /** @type {{events: HistoryEvent[], more: boolean}} */
    const found = await ask(`history?${asked}`);
    fill(
      events,
      table(
        ["Time", "Event", "Sign", "Name", "Text", "Detail"],
        found.events
          .reverse()
          .map((event) => [
            span("quiet", momentOf(event.at)),
            badge(event.event),
            event.device ?? "",
            span("mono", event.name ?? ""),
            oneLine(event.text ?? ""),
            span(
              "quiet",
              [
                event.detail,
                event.seconds === undefined ? "" : `after ${ageOf(1000 * event.seconds)}`,
              ]
                .filter(Boolean)
                .join(", "),
            ),
          ]),
      ),
      box("quiet", found.more ? "These are the newest. The export has more." : ""),
    );
    if (known.plant.has_alarms) {
      /** @type {{most_frequent: Rank[], longest: Rank[]}} */
      const ranking = await ask(`history/ranking?${asked}`);
      fill(frequent, rankTable(ranking.most_frequent));
      fill(longest, rankTable(ranking.longest));
    }
    shown = { query: asked, at: Date.now() };
  }

  return {
    element: box(
      "stack",
      box(
        "",
        box(
          "bar",
          make("h1", {}, "History"),
          search,
          list("event", [["All events", ""], ...EVENTS.map((event) => [event, event])]),
          list("since", PERIODS),
          exporter,
          trouble,
        ),
        known.plant.has_alarms
          ? box("panels", panel("Most frequent", frequent), panel("Longest", longest))
          : "",
      ),
      panel("Events", events),
    ),
    refresh,
  };
}
