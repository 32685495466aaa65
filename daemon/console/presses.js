// Rules for the mouse and the keyboard that hold on every page.

/** @type {(event: Event, selector: string) => boolean} */
const isWithin = ({ target }, selector) =>
  target instanceof Element && target.closest(selector) !== null;

/** The second click may land on whatever the first has put there. @param {MouseEvent} event */
function dropSecondClick(event) {
  if (event.detail < 2 || !isWithin(event, "button:not([data-repeats]), a")) return;
  event.preventDefault();
  event.stopPropagation();
}

/** @param {KeyboardEvent} event */
function takeKey(event) {
  if (event.key === "Enter" && event.repeat && !isWithin(event, "textarea")) event.preventDefault();
  if (event.key !== "/" || isWithin(event, "input, textarea, select, dialog")) return;
  const search = document.querySelector("input[type=search]");
  if (!(search instanceof HTMLInputElement)) return;
  event.preventDefault();
  search.focus();
  search.select();
}

export function watchPresses() {
  addEventListener("click", dropSecondClick, { capture: true });
  addEventListener("keydown", takeKey);
}
