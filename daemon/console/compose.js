// Type markup, see it as a sign will, and send it or copy it.

import { ask, known, Refusal, token } from "./api.js";
import { badge, box, fill, make, panel, span, table } from "./dom.js";
import { Matrix } from "./face.js";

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
};

/** @type {(name: string) => boolean} */
const isSign = (name) => Boolean(known.devices.get(name)?.width);

/** @type {(markup: string, signs: string[]) => Promise<string[]>} what each would refuse */
async function troublesOf(markup, signs) {
  const troubles = [];
  for (const device of signs.slice(0, MOST_MEMBERS_CHECKED)) {
    try {
      /** @type {Preview} */
      const { bytes, limit } = await ask("preview", { markup, device });
      if (bytes > limit) troubles.push(`${device} would refuse it: ${bytes} of ${limit} bytes.`);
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
    ...["high", "medium", "low"].map((name) => new Option(name)),
  );
  const lifetime = make(
    "select",
    { name: "ttl" },
    ...LIFETIMES.map(([label, value]) => new Option(label, value)),
  );
  priority.value = draft.priority;
  lifetime.value = draft.lifetime;
  const secret = make("input", {
    name: "token",
    type: "password",
    autocomplete: "off",
    value: token.get(),
    oninput: () => token.set(secret.value),
  });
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
        ? { markup: markup.value, priority: priority.value, ttl: lifetime.value || undefined }
        : {};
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
    });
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
    try {
      /** @type {Preview} */
      const preview = await ask("preview", {
        markup: markup.value,
        [kind === "model" ? "model" : "device"]: sign,
      });
      const troubles = await troublesOf(markup.value, others);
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

  markup.oninput = target.onchange = priority.onchange = lifetime.onchange = changed;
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
    box("stack", remarks, box("panels", editor, panel("For the plant file", yaml, copy))),
  );
  return { element, refresh };
}
