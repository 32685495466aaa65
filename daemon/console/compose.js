// Type markup, see it as a sign will, and send it or copy it.

import { ask, known, Refusal, token } from "./api.js";
import { badge, box, fill, make, panel, span, table, tokenInput } from "./dom.js";
import { Matrix } from "./face.js";
import { noticeList } from "./notices.js";

/** @import { Preview, Result, View } from "./types.js" */

const TAGS = [
  "red",
  "green",
  "yellow",
  "flash",
  "/flash",
  "large",
  "small",
  "left",
  "center",
  "scroll",
  "time",
  "date",
];
const LIFETIMES = [
  ["1 minute", "1min"],
  ["10 seconds", "10s"],
  ["15 minutes", "15min"],
  ["1 hour", "1h"],
  ["8 hours", "8h"],
  ["Until hidden", ""],
];

const MOST_MEMBERS_CHECKED = 12;

/** It outlasts the view, which a reload of the plant replaces. */
const draft = {
  opened: "",
  target: "",
  markup: "<green>Shift change\n<yellow>at <time>",
  priority: "high",
  lifetime: "1min",
  name: "",
  from: "",
  until: "",
  schedule: "",
};

/** @type {(name: string) => boolean} */
const isSign = (name) => Boolean(known.devices.get(name)?.width);

/** @type {(sign: string, preview: Preview) => string[]} */
function warningsOf(sign, { hides = [] }) {
  /** @type {(active: boolean) => string[]} */
  const names = (active) => hides.filter((it) => it.active === active).map((it) => it.name);
  /** @type {(list: string[]) => string} */
  const few = (list) => list.slice(0, 6).join(", ") + (list.length > 6 ? " and more" : "");
  return [
    names(true).length > 0 && `On ${sign} it will hide what is active now: ${few(names(true))}.`,
    names(false).length > 0 &&
      `On ${sign} it will hide these alarms of a lower priority, should they come on: ${few(names(false))}.`,
  ].filter((warning) => warning !== false);
}

/** @type {(markup: string, priority: string, signs: string[]) => Promise<string[]>} */
async function troublesOf(markup, priority, signs) {
  const troubles = [];
  for (const device of signs.slice(0, MOST_MEMBERS_CHECKED)) {
    try {
      /** @type {Preview} */
      const preview = await ask("preview", { markup, priority, device });
      const { bytes, limit } = preview;
      if (bytes > limit) troubles.push(`${device} would refuse it: ${bytes} of ${limit} bytes.`);
      troubles.push(...warningsOf(device, preview));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      troubles.push(`${device} would refuse it: ${error.message}.`);
    }
  }
  const unchecked = signs.length - MOST_MEMBERS_CHECKED;
  return unchecked > 0 ? [...troubles, `${unchecked} more signs are not checked.`] : troubles;
}

/** @type {() => HTMLSelectElement} each value is a kind and a name */
function targetList() {
  const groups = Object.keys(known.plant.groups).filter((group) =>
    known.plant.groups[group].some(isSign),
  );
  /** @type {(label: string, kind: string, names: string[]) => HTMLElement} */
  const section = (label, kind, names) =>
    make("optgroup", { label }, ...names.map((name) => new Option(name, `${kind} ${name}`)));
  return make(
    "select",
    { name: "target" },
    section("Signs", "sign", known.plant.order.filter(isSign)),
    section("Groups", "group", groups),
    section("Models, to try only", "model", known.plant.models),
  );
}

/** @type {(chosen: string) => View} */
export function composeView(chosen) {
  const target = targetList();
  if (chosen && chosen !== draft.opened) draft.target = `sign ${chosen}`;
  draft.opened = chosen;
  // A target that has gone leaves none chosen, rather than another.
  if (draft.target) target.value = draft.target;
  const markup = make("textarea", {
    name: "markup",
    rows: 4,
    spellcheck: false,
    ariaLabel: "Markup",
    value: draft.markup,
  });
  const priority = make(
    "select",
    { name: "priority" },
    ...["high", "medium", "low", "emergency"].map((name) => new Option(name)),
  );
  const lifetime = make(
    "select",
    { name: "ttl" },
    ...LIFETIMES.map(([label, value]) => new Option(label, value)),
  );
  priority.value = draft.priority;
  lifetime.value = draft.lifetime;
  const label = make("input", { name: "name", value: draft.name, maxLength: 64, size: 14 });
  const from = make("input", { name: "from", type: "datetime-local", value: draft.from });
  const until = make("input", { name: "until", type: "datetime-local", value: draft.until });
  const schedule = make(
    "select",
    { name: "schedule" },
    new Option("All hours", ""),
    ...known.plant.schedules.map((name) => new Option(name, name, false, name === draft.schedule)),
  );
  const notices = noticeList();
  const secret = tokenInput(token);
  const send = make(
    "button",
    { name: "send", className: "primary", onclick: () => run("show") },
    "Send",
  );
  const hide = make("button", { name: "hide", onclick: () => run("hide") }, "Hide");
  const matrix = new Matrix();
  const size = box("bar");
  const remarks = box("");
  const outcome = box("outcome");
  const yaml = make("pre");
  const copy = make("button", { name: "copy", onclick: copyYaml }, "Copy as YAML");
  let previews = 0;

  async function copyYaml() {
    getSelection()?.selectAllChildren(yaml);
    // Over plain HTTP, browsers offer only the old way.
    await (navigator.clipboard
      ? navigator.clipboard.writeText(yaml.textContent ?? "")
      : document.execCommand("copy"));
    copy.textContent = "Copied";
  }

  /** @param {string} command */
  async function run(command) {
    const body =
      command === "show"
        ? {
            markup: markup.value,
            priority: priority.value,
            name: label.value.trim(),
            // In the browser's time zone, which may not be the gateway's.
            from: from.value && new Date(from.value).toISOString(),
            until: until.value && new Date(until.value).toISOString(),
            schedule: schedule.value,
            ttl: (!until.value && lifetime.value) || undefined,
          }
        : { name: label.value.trim() };
    fill(outcome, span("quiet", "Sending…"));
    try {
      /** @type {{results: Result[]}} */
      const { results } = await ask(
        `devices/${encodeURIComponent(target.value.split(" ")[1])}/commands/${command}`,
        body,
      );
      fill(
        outcome,
        table(
          ["Sign", "Result", ""],
          results.map((result) => [
            result.device,
            badge(result.status),
            result.error?.message ?? JSON.stringify(result.data) ?? "",
          ]),
        ),
      );
    } catch (error) {
      fill(
        outcome,
        span(
          "problem",
          error instanceof Refusal
            ? `Refused: ${error.message}`
            : "No answer from the gateway: it may or may not have been sent.",
        ),
      );
    }
  }

  async function refresh() {
    Object.assign(draft, {
      target: target.value || draft.target,
      markup: markup.value,
      priority: priority.value,
      lifetime: lifetime.value,
      name: label.value,
      from: from.value,
      until: until.value,
      schedule: schedule.value,
    });
    lifetime.disabled = Boolean(until.value);
    const [kind, name] = target.value.split(" ");
    if (!kind) {
      send.disabled = hide.disabled = true;
      return fill(remarks, box("problem", "Choose a sign."));
    }
    const [sign, ...others] = kind === "group" ? known.plant.groups[name].filter(isSign) : [name];
    const mine = ++previews;
    fill(
      yaml,
      `messages:\n  notice:\n    text: ${JSON.stringify(markup.value)}\n    priority: ${priority.value}\n    when: manual\n`,
    );
    hide.disabled = kind === "model" || !known.plant.takes_commands;
    await notices.refresh(
      kind === "model" ? [] : [sign, ...others].slice(0, MOST_MEMBERS_CHECKED),
      name,
    );
    try {
      /** @type {Preview} */
      const preview = await ask("preview", {
        markup: markup.value,
        priority: priority.value,
        [kind === "model" ? "model" : "device"]: sign,
      });
      const troubles = [
        ...warningsOf(sign, preview),
        ...(await troublesOf(markup.value, priority.value, others)),
      ];
      if (mine !== previews) return;
      const fits = preview.bytes <= preview.limit;
      send.disabled = hide.disabled || !fits;
      matrix.describe({ ...preview.face, text: preview.text, evidence: "preview" });
      matrix.show(preview.face);
      fill(
        size,
        make("meter", { max: preview.limit, high: preview.limit * 0.9, value: preview.bytes }),
        span(fits ? "" : "problem", `${preview.bytes} of ${preview.limit} bytes`),
        span("quiet", `as on ${sign}, ${preview.face.width}×${preview.face.height}`),
      );
      fill(
        remarks,
        ...preview.losses.map((loss) => box("quiet", `On this sign, ${loss}.`)),
        ...troubles.map((trouble) => box("problem", trouble)),
      );
    } catch (error) {
      if (!(error instanceof Refusal) || error.status !== 400) throw error;
      if (mine !== previews) return;
      send.disabled = true;
      fill(remarks, box("problem", error.message));
    }
  }

  function changed() {
    copy.textContent = "Copy as YAML";
    refresh().catch(() => {}); // the regular refresh reports a lost gateway
  }

  /** @param {string} tag */
  function insert(tag) {
    markup.setRangeText(`<${tag}>`, markup.selectionStart, markup.selectionEnd, "end");
    markup.focus();
    changed();
  }

  markup.oninput =
    target.onchange =
    priority.onchange =
    lifetime.onchange =
    until.onchange =
      changed;
  // A notice for later, or for each break, is seldom meant to last the usual minute.
  from.onchange = schedule.onchange = () => {
    if (lifetime.value === "1min") lifetime.value = "";
    changed();
  };
  const access = known.plant.takes_commands
    ? make("label", {}, "Token", secret)
    : span("quiet", "Read-only: the plant file gives this console no token.");
  const editor = panel(
    "Message",
    markup,
    box(
      "bar tags",
      ...TAGS.map((tag) => make("button", { onclick: () => insert(tag) }, `<${tag}>`)),
    ),
    box(
      "bar fields",
      make("label", {}, "Name", label),
      make("label", {}, "From", from),
      make("label", {}, "Until", until),
      known.plant.schedules.length > 0 ? make("label", {}, "During", schedule) : "",
    ),
    box(
      "bar fields",
      make("label", {}, "Priority", priority),
      make("label", {}, "Lifetime", lifetime),
      access,
      send,
      hide,
    ),
    outcome,
  );
  const element = box(
    "",
    box("bar", make("h1", {}, "Compose for"), target),
    box("large", matrix.element),
    size,
    box(
      "stack",
      remarks,
      box("panels", editor, panel("For the plant file", yaml, copy), notices.element),
    ),
  );
  return { element, refresh };
}
