// Chooses the page, keeps it fresh, and says so when it cannot.

import { alarmsView } from "./alarms.js";
import { Refusal } from "./api.js";
import { busListView, busView } from "./buses.js";
import { composeView } from "./compose.js";
import { deviceView } from "./device.js";
import { closeMenu, drawHeader } from "./header.js";
import { historyView } from "./history.js";
import { html, keyed, nothing } from "./lit.js";
import { noticesView } from "./notices.js";
import { drawOutcome, forgetOutcome } from "./outcome.js";
import { leavePlace, returnToPlace } from "./places.js";
import { catchUp, known } from "./plant.js";
import { watchPresses } from "./presses.js";
import { drawNow, drawWith, pause, refreshSoon } from "./redraw.js";
import { reportView } from "./report.js";
import { screenView } from "./screen.js";
import { checkSession, doubtSession, hasRole, session } from "./session.js";
import { drawSignInDialog, drawSignInPage, focusSignIn } from "./sign-in.js";
import { drawSoundWarning, restoreSound, soundIfDue } from "./sound.js";
import { tablesView } from "./tables.js";
import { momentOf } from "./time.js";
import { wallView } from "./wall.js";
import { dotted } from "./words.js";

/** @import { View } from "./types.js" */

const REFRESH_MS = 500;

/** By the address's first word: the page, and the link that is marked for it.
 * @type {Map<string, [(name: string) => View, string]>} */
const VIEWS = new Map([
  ["device", [deviceView, ""]],
  ["alarms", [alarmsView, "alarms"]],
  ["notices", [noticesView, "notices"]],
  ["compose", [composeView, "compose"]],
  ["report", [reportView, "report"]],
  ["history", [historyView, "history"]],
  ["bus", [busView, "buses"]],
  ["buses", [busListView, "buses"]],
  ["tables", [tablesView, "tables"]],
  ["screen", [screenView, "screen"]],
]);

let page = openPage();
/** Why the page cannot be trusted, if so. */
let trouble = "";

/** @param {string} name */
function decoded(name) {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

function openPage() {
  leavePlace();
  const [, kind = "", name = ""] = location.hash.split("/");
  const [open, section] = VIEWS.get(kind) ?? [wallView, ""];
  return { view: open(decoded(name)), section, isInPlace: true };
}

/** @returns {"connecting" | "signing in" | "reading"} */
function stage() {
  if (session && !session.role) return "signing in";
  return known.plant.epoch === 0 ? "connecting" : "reading";
}

function drawConsole() {
  const { view, section } = page;
  const isReading = stage() === "reading";
  const waiting = isReading && known.alarms?.unacknowledged;
  const title = isReading ? dotted(view.title, known.plant.id, "signgate") : "signgate";
  document.title = waiting ? `(${waiting}) ${title}` : title;
  document.body.classList.toggle("full-screen", section === "screen" && stage() !== "signing in");
  document.body.classList.toggle("out-of-touch", Boolean(trouble));
  const refusedEdit =
    isReading && known.configError && `An edit is not in use, as ${known.configError}`;
  return html`${drawHeader(section)}
    <main tabindex="-1">
      ${isReading ? keyed(view, view.draw()) : nothing}
      ${stage() === "signing in" ? drawSignInPage() : nothing}
    </main>
    <footer>
      <p id="banner" role="alert" ?hidden=${!trouble}>${trouble}</p>
      <p id="config-error" role="alert" ?hidden=${!refusedEdit}>${refusedEdit || ""}</p>
      ${drawSoundWarning()}
      <div class="foot">${drawOutcome()} ${isReading ? view.drawFoot?.() : nothing}</div>
    </footer>
    ${drawSignInDialog()}`;
}

/** @param {unknown} error */
function troubleOf(error) {
  if (error instanceof Refusal) return `The gateway says: ${error.message}.`;
  if (known.now === 0) return "No contact with the gateway.";
  return `No contact with the gateway since ${momentOf(known.now)}. This page is out of date.`;
}

async function refresh() {
  const asked = page;
  const stageBefore = stage();
  try {
    await checkSession();
    if (hasRole("viewer")) {
      await catchUp();
      soundIfDue();
      await asked.view.refresh();
    }
    trouble = "";
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) doubtSession();
    if (asked === page) trouble = troubleOf(error);
  }
  drawNow();
  if (stage() === "signing in" && stageBefore !== "signing in") focusSignIn();
  if (asked === page && !page.isInPlace) returnToPlace();
  asked.isInPlace = true;
}

addEventListener("hashchange", () => {
  page = openPage();
  closeMenu();
  forgetOutcome();
  drawNow();
  page.isInPlace = returnToPlace();
  refreshSoon();
});

drawWith(drawConsole);
watchPresses();
restoreSound();
for (;;) {
  await refresh();
  await pause(page.view.refreshMs ?? REFRESH_MS);
}
