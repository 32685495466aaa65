// Asks before an action that touches many things.

import { html, instantiate } from "./lit.js";

/** An action on more alarms or signs than this asks first. */
export const MOST_UNASKED = 5;

/**
 * @param {string} question which names the count
 * @param {string[]} lines all that it would touch
 * @param {string} verb for the button
 * @returns {Promise<boolean>}
 */
export function confirmed(question, lines, verb) {
  const dialog = /** @type {HTMLDialogElement} */ (
    instantiate(
      html`<dialog class="confirm" aria-labelledby="question">
        <h1 id="question">${question}</h1>
        <ul>
          ${lines.map((line) => html`<li>${line}</li>`)}
        </ul>
        <div class="choices">
          <button name="cancel" autofocus @click=${() => dialog.close()}>Cancel</button>
          <button name="confirm" class="primary" @click=${() => dialog.close("yes")}>
            ${verb}
          </button>
        </div>
      </dialog>`,
    )
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
