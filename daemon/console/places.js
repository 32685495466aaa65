// Where the reader was on each page of the browser's history. The browser's own memory of that
// fails here, because it scrolls before the page is drawn.

/** @type {Map<number, {top: number, href: string | null | undefined}>} */
const places = new Map();
let entry = 0;

history.scrollRestoration = "manual";

/** Call it when the address has changed, while the old page is still there. */
export function leavePlace() {
  const href = document.activeElement?.closest("main a")?.getAttribute("href");
  places.set(entry, { top: scrollY, href });
  if (!history.state) history.replaceState(Math.random(), "");
  entry = history.state;
}

/** @returns {boolean} whether the page was long enough yet */
export function returnToPlace() {
  const { top = 0, href } = places.get(entry) ?? {};
  const followed = href && document.querySelector(`main a[href="${CSS.escape(href)}"]`);
  const start = followed || document.querySelector("main");
  if (start instanceof HTMLElement) start.focus({ preventScroll: true });
  scrollTo(0, top);
  return Math.abs(scrollY - top) < 1;
}
