// The form for signing in. It leaves the address and each page's state alone.

import { Refusal } from "./api.js";
import { html, nothing } from "./lit.js";
import { forgetOutcome, say, sayFailure } from "./outcome.js";
import { known } from "./plant.js";
import { drawNow, refreshSoon } from "./redraw.js";
import { canSignIn, endedFor, hasRole, session, signIn, signOut } from "./session.js";
import { sentenceOf } from "./words.js";

/** @type {"password" | "token"} for a console that takes both */
let preferredWay = "password";
let problem = "";
/** @type {"unasked" | "asked"} whether a reader has asked for the form */
let offer = "unasked";
let isChecking = false;

const dialog = () => /** @type {HTMLDialogElement | null} */ (document.querySelector("#sign-in"));

export function focusSignIn() {
  /** @type {HTMLElement | null} */ (document.querySelector(".sign-in input"))?.focus();
}

function openDialog() {
  offer = "asked";
  problem = "";
  drawNow();
  dialog()?.showModal();
}

function onDialogClosed() {
  offer = "unasked";
  refreshSoon();
}

/** @param {SubmitEvent} event */
async function submit(event) {
  event.preventDefault();
  if (isChecking) return;
  const form = /** @type {HTMLFormElement} */ (event.target);
  isChecking = true;
  problem = "";
  drawNow();
  try {
    await signIn(Object.fromEntries(new FormData(form)));
    dialog()?.close();
    forgetOutcome();
  } catch (error) {
    problem = error instanceof Refusal ? sentenceOf(error.message) : "The gateway did not answer.";
    const secret = /** @type {HTMLInputElement} */ (form.querySelector("[type=password]"));
    secret.focus();
    secret.select();
  }
  isChecking = false;
  refreshSoon();
}

function switchWay() {
  preferredWay = preferredWay === "token" ? "password" : "token";
  problem = "";
  drawNow();
  focusSignIn();
}

const passwordFields = () =>
  html`<label
      ><span>Name</span>
      <input
        name="user"
        required
        autocomplete="username"
        autocapitalize="none"
        spellcheck="false"
      />
    </label>
    <label
      ><span>Password</span>
      <input name="password" type="password" required autocomplete="current-password" />
    </label>`;

const tokenField = () =>
  html`<label
    ><span>Token</span>
    <input name="token" type="password" required autocomplete="current-password" />
  </label>`;

/** @param {unknown} [cancel] a button */
function drawForm(cancel) {
  const { password, token } = session?.ways ?? {};
  const usesToken = !password || (token && preferredWay === "token");
  return html`<form class="sign-in" @submit=${submit}>
    <h1>Sign in</h1>
    ${endedFor ? html`<p>The session of ${endedFor} has ended.</p>` : nothing}
    ${usesToken ? tokenField() : passwordFields()}
    <p class="problem" role="alert">${problem}</p>
    <div class="choices">
      ${cancel}
      <button name="submit" class="primary" aria-disabled=${isChecking}>Sign in</button>
    </div>
    <button
      type="button"
      name="other-way"
      class="plain"
      ?hidden=${!password || !token}
      @click=${switchWay}
    >
      ${usesToken ? "Use a name and a password" : "Use the token"}
    </button>
  </form>`;
}

/** In place of the page, for somebody who may not even read. */
export function drawSignInPage() {
  const noWay = html`<p>
    The gateway does not know who you are, and has no password or token to ask for. Open it through
    your plant's proxy.
  </p>`;
  return html`<div class="panel gate">${canSignIn() ? drawForm() : noWay}</div>`;
}

export function drawSignInDialog() {
  const cancel = html`<button type="button" @click=${() => dialog()?.close()}>Cancel</button>`;
  return html`<dialog id="sign-in" aria-label="Sign in" @close=${onDialogClosed}>
    ${offer === "asked" ? drawForm(cancel) : nothing}
  </dialog>`;
}

async function leave() {
  try {
    await signOut();
    say("done", "You have signed out.");
  } catch (error) {
    sayFailure(error);
  }
  refreshSoon();
}

/** For the header. */
export function drawAccount() {
  if (!session?.role) return nothing;
  if (!session.user)
    return canSignIn()
      ? html`<button name="sign-in" @click=${openDialog}>Sign in</button>`
      : nothing;
  return html`<span id="user"
      ><strong>${session.user}</strong> <span class="quiet">${session.role}</span></span
    >
    <button name="sign-out" ?hidden=${session.via !== "cookie"} @click=${leave}>Sign out</button>`;
}

/** @type {(role: string, deed: string) => unknown} why some controls are absent, if they are */
export function drawLackOf(role, deed) {
  if (hasRole(role)) return nothing;
  if (session?.user)
    return html`<p class="lack">It takes an ${role} to ${deed}. Your role is ${session.role}.</p>`;
  if (known.plant.takes_commands && canSignIn())
    return html`<p class="lack">
      <button type="button" @click=${openDialog}>Sign in</button> to ${deed}.
    </p>`;
  return html`<p class="lack">This console is read-only, so you cannot ${deed} here.</p>`;
}
