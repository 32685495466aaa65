// Type markup, see it as a sign will, and post it or copy it.

import { draftPreview } from "./draft-preview.js";
import { draft, dropOthersDraft, postDraft, target } from "./draft.js";
import { momentField, optionsOf, selectField, storeIn } from "./fields.js";
import { html, keyed, live, nothing } from "./lit.js";
import { noticeList } from "./notices.js";
import { say } from "./outcome.js";
import { panel } from "./parts.js";
import { isSign, known } from "./plant.js";
import { refreshSoon } from "./redraw.js";
import { hasRole } from "./session.js";
import { drawLackOf } from "./sign-in.js";
import { zoneName } from "./time.js";
import { counted } from "./words.js";

/** @import { Choice } from "./fields.js" */
/** @import { View } from "./types.js" */

const TAGS = "red green yellow flash /flash large small left center scroll time date".split(" ");
const PRIORITIES = ["high", "medium", "low", "emergency"];
/** @type {Choice[]} */
const LIFETIMES = [
  ["10s", "10 seconds"],
  ["1min", "1 minute"],
  ["15min", "15 minutes"],
  ["1h", "1 hour"],
  ["8h", "8 hours"],
  ["", "Until removed"],
];
/** The button rests this long after a post, so that a slow double click posts once. */
const REST_MS = 800;

let isPosting = false;

/** @type {(names: string[]) => Choice[]} */
const plainChoices = (names) => names.map((name) => [name, name]);

function drawTargets() {
  const { order, groups, models } = known.plant;
  /** @type {(kind: string, names: string[]) => Choice[]} */
  const choicesOf = (kind, names) => names.map((name) => [`${kind} ${name}`, name]);
  const sections = Object.entries({
    Signs: choicesOf("sign", order.filter(isSign)),
    Groups: choicesOf(
      "group",
      Object.keys(groups).filter((name) => groups[name].some(isSign)),
    ),
    "Models, to try only": choicesOf("model", models),
  });
  // A target that has gone leaves none chosen, rather than another.
  const isThere = sections.some(([, choices]) => choices.some(([value]) => value === draft.target));
  return html`<select name="target" aria-label="Sign or group" @change=${storeIn(draft, "target")}>
    <option value="" hidden .selected=${!isThere}>Choose a sign</option>
    ${sections.map(([label, choices]) => html`<optgroup label=${label}>${optionsOf(choices, draft.target)}</optgroup>`)}
  </select>`;
}

/** @param {string} tag */
function drawTag(tag) {
  function insert() {
    const editor = /** @type {HTMLTextAreaElement} */ (document.querySelector("[name=markup]"));
    editor.setRangeText(`<${tag}>`, editor.selectionStart, editor.selectionEnd, "end");
    editor.focus();
    draft.markup = editor.value;
    refreshSoon();
  }
  return html`<button type="button" @click=${insert}>${`<${tag}>`}</button>`;
}

/** A notice for later, or for each break, is seldom meant to last the usual minute. */
function dropUsualLifetime() {
  if (draft.ttl === "1min") draft.ttl = "";
}

function drawWhen() {
  /** @type {(name: "from" | "until", usual: string) => string} */
  const moment = (name, usual) => `${draft[`${name}_date`]} ${draft[`${name}_time`] || usual}`;
  const start = draft.from_date ? `From ${moment("from", "00:00")}` : "From now";
  const lifetime = draft.ttl ? `for ${new Map(LIFETIMES).get(draft.ttl)}` : "until it is removed";
  const end = draft.until_date ? `until ${moment("until", "24:00")}` : lifetime;
  const zone = draft.from_date || draft.until_date ? ` (${zoneName()})` : "";
  return html`<p class="when quiet">${start}, ${end}${zone}.</p>`;
}

/** @param {MouseEvent} event */
async function onPost({ currentTarget }) {
  if (isPosting) return;
  isPosting = true;
  await postDraft(
    /** @type {HTMLFormElement} */ (/** @type {HTMLButtonElement} */ (currentTarget).form),
  );
  refreshSoon();
  setTimeout(() => {
    isPosting = false;
    refreshSoon();
  }, REST_MS);
}

function drawPostButton() {
  if (!hasRole("operator")) return drawLackOf("operator", "post it");
  const { signs } = target();
  const where = signs.length === 1 ? signs[0] : counted(signs.length, "sign");
  // It is no submit button: Enter in a date must not put a notice up.
  return html`<button
    type="button"
    name="send"
    class="primary"
    aria-disabled=${isPosting || signs.length === 0}
    @click=${onPost}
  >
    ${signs.length > 0 ? `Post on ${where}` : "Post"}
  </button>`;
}

function drawForm() {
  /** @type {Choice[]} */
  const hours = [["", "All hours"], ...plainChoices(known.plant.schedules)];
  return html`<form novalidate @submit=${(/** @type {Event} */ event) => event.preventDefault()}>
    <textarea
      name="markup"
      rows="3"
      spellcheck="false"
      aria-label="Text"
      placeholder="<green>Shift change at 14:00"
      .value=${live(draft.markup)}
      @input=${storeIn(draft, "markup")}
    ></textarea>
    <div class="bar tags">${TAGS.map(drawTag)}</div>
    <div class="fields">
      ${momentField("From (optional)", draft, "from", dropUsualLifetime)}
      ${momentField("Until (optional)", draft, "until")}
    </div>
    <div class="fields">
      ${selectField("Priority", draft, "priority", plainChoices(PRIORITIES))}
      <fieldset ?disabled=${Boolean(draft.until_date)}>
        ${selectField("Lasts", draft, "ttl", LIFETIMES)}
      </fieldset>
      ${hours.length > 1 ? selectField("During", draft, "schedule", hours, dropUsualLifetime) : nothing}
      <label
        ><span>Name (optional)</span>
        <input
          name="name"
          maxlength="64"
          size="12"
          title="It replaces a notice of the same name"
          .value=${live(draft.name)}
          @input=${storeIn(draft, "name")}
        />
      </label>
    </div>
    <div class="bar">${drawPostButton()} ${drawWhen()}</div>
  </form>`;
}

function drawYaml() {
  const text = JSON.stringify(draft.markup);
  const yaml = `messages:\n  notice:\n    text: ${text}\n    priority: ${draft.priority}\n    when: manual\n`;
  async function copy() {
    getSelection()?.selectAllChildren(/** @type {Element} */ (document.querySelector("pre")));
    try {
      // Over plain HTTP, browsers offer only the old way.
      if (navigator.clipboard) await navigator.clipboard.writeText(yaml);
      else if (!document.execCommand("copy")) throw new Error("not copied");
      say("done", "Copied.");
    } catch {
      say("problem", "The browser did not let the page copy it. It is selected, for you to copy.");
    }
  }
  return html`<pre>${yaml}</pre>
    <button name="copy" @click=${copy}>Copy as YAML</button>`;
}

/** @type {(sign: string) => View} */
export function composeView(sign) {
  if (sign) draft.target = `sign ${sign}`;
  dropOthersDraft();
  const preview = draftPreview();
  let posted = { signs: "", list: noticeList([]) };

  /** It is replaced the moment that the target is, so Remove never acts for an earlier one. */
  function notices() {
    const { signs } = target();
    if (String(signs) !== posted.signs) posted = { signs: String(signs), list: noticeList(signs) };
    return posted.list;
  }

  function drawNotices() {
    const { name, signs } = target();
    if (signs.length === 0) return nothing;
    return html`<section>
      <h2>Notices on ${name}</h2>
      ${keyed(notices(), notices().draw())}
    </section>`;
  }

  const draw = () =>
    html`<div class="stack compose">
      <div class="bar">
        <h1>Compose for</h1>
        ${drawTargets()}
      </div>
      <div>${preview.drawFace()}</div>
      <div class="panels">
        ${panel("Notice", [drawForm(), preview.drawRemarks()])}
        <div class="stack">${drawNotices()} ${panel("For the plant file", drawYaml())}</div>
      </div>
    </div>`;

  async function refresh() {
    dropOthersDraft();
    const first = known.plant.order.find(isSign);
    if (!draft.target && first) draft.target = `sign ${first}`;
    preview.refresh();
    if (target().signs.length > 0) await notices().refresh();
  }

  return { title: "Compose", draw, refresh };
}
