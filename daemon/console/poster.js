// A screen's page in real type, as large as fits.
import { html, instantiate, render } from "./lit.js";

/** @import { TypePage } from "./types.js" */

const SMALLEST_PX = 8;
const FRAME_PATIENCE_MS = 1000;
// Numbers that are padded line up only if their spaces are as wide as a digit.
const PADDING = /(?<=^| ) (?= *-?\d)/g;
const FIGURE_SPACE = "\u2007";

/** @type {() => Promise<boolean>} false if the browser paints nothing, as in a hidden tab */
const painted = () =>
  new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(() => resolve(true)));
    setTimeout(() => resolve(false), FRAME_PATIENCE_MS);
  });

/** @type {(line: TypePage["lines"][number]) => unknown} */
function lineOf({ align, spans }) {
  const runs = spans.map(({ text, color, flash, size }) => {
    const look = `${color} ${flash ? "flash" : ""}`;
    const padded = text.replace(PADDING, FIGURE_SPACE);
    return html`<span class=${look} .style=${`font-size: ${size}em`}>${padded}</span>`;
  });
  return html`<div class="line ${align}">${runs}</div>`;
}

export class Poster {
  element = instantiate(html`<div class="poster"><div class="words"></div></div>`);
  #words = /** @type {HTMLElement} */ (this.element.children[0]);
  #drawn = "";

  constructor() {
    new ResizeObserver(() => this.#fit()).observe(this.element);
  }

  /**
   * @param {TypePage} page
   * @returns {Promise<boolean>} whether it can be seen
   */
  async draw(page) {
    const drawn = JSON.stringify([page.lines, page.position]);
    if (drawn !== this.#drawn) {
      this.#drawn = drawn;
      this.element.dataset.position = page.position;
      render(page.lines.map(lineOf), this.#words);
      this.#fit();
      // A value that changes must not start the flashing afresh.
      for (const flash of this.#words.getAnimations({ subtree: true })) flash.startTime = 0;
    }
    return this.element.isConnected && !document.hidden && (await painted());
  }

  /** Lines stay as they are written, unless breaking them gives much larger type. */
  #fit() {
    const kept = this.#largest("pre");
    const broken = this.#largest("pre-wrap");
    if (broken < 1.5 * kept) this.#largest("pre");
  }

  /** @param {string} whiteSpace */
  #largest(whiteSpace) {
    const { element } = this;
    const words = this.#words;
    words.style.whiteSpace = whiteSpace;
    let fits = SMALLEST_PX;
    for (let tooLarge = element.clientHeight; tooLarge - fits > 1;) {
      const size = Math.floor((fits + tooLarge) / 2);
      words.style.fontSize = `${size}px`;
      const spills =
        words.scrollWidth > element.clientWidth || words.offsetHeight > element.clientHeight;
      if (spills) tooLarge = size;
      else fits = size;
    }
    words.style.fontSize = `${fits}px`;
    return fits;
  }
}
