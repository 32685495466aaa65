// An LED matrix. The gateway lays out the pixels; this only flashes, scrolls and rotates them.

import { html, instantiate } from "./lit.js";
import { badge } from "./parts.js";

/** @import { Face, Page, Summary } from "./types.js" */

const PITCH = 8;
const FLASHING = 4;
/** By the LEDs that are lit: none, red, green, both. */
const COLOURS = [
  [30, 27, 26, 255],
  [255, 58, 40, 255],
  [52, 240, 84, 255],
  [255, 186, 26, 255],
];

/** @type {(canvas: HTMLCanvasElement) => CanvasRenderingContext2D} */
const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** @type {(width: number, height: number) => HTMLCanvasElement} */
const canvasOf = (width, height) =>
  Object.assign(document.createElement("canvas"), { width, height });

const bezel = canvasOf(PITCH, PITCH);
{
  const pen = penOf(bezel);
  pen.fillStyle = "#050505";
  pen.rect(0, 0, PITCH, PITCH);
  pen.arc(PITCH / 2, PITCH / 2, PITCH * 0.45, 0, 2 * Math.PI);
  pen.fill("evenodd");
}

/** @type {(face: Face, now: number) => [Page | undefined, number]} the page, and its time so far */
function pageAt(face, now) {
  if (face.pages.length < 2) return [face.pages[0], now];
  /** @type {(page: Page) => number} */
  const turnOf = (page) =>
    Math.max(
      page.hold_ms,
      ...(page.strips ?? [])
        .filter((strip) => strip.scroll)
        .map((strip) => (strip.rows[0].length + face.width) * face.scroll_ms),
    );
  let elapsed = now % face.pages.reduce((sum, page) => sum + turnOf(page), 0);
  for (const page of face.pages) {
    if (elapsed < turnOf(page)) return [page, elapsed];
    elapsed -= turnOf(page);
  }
  return [undefined, 0];
}

/** @type {(face: Face, page: Page | undefined, elapsed: number) => Uint8Array} */
function pixelsOf(face, page, elapsed) {
  const pixels = new Uint8Array(face.width * face.height);
  const dark = Math.floor(elapsed / face.flash_ms) % 2 === 1;
  for (const strip of page?.strips ?? []) {
    const lap = face.width + strip.rows[0].length;
    const moved = (Math.floor(elapsed / face.scroll_ms) + face.width) % lap;
    const running = strip.rightwards ? moved - strip.rows[0].length : face.width - moved;
    const left = strip.scroll ? running : strip.x;
    strip.rows.forEach((row, y) => {
      for (let x = Math.max(0, -left); x < Math.min(row.length, face.width - left); x++) {
        const pixel = Number(row[x]);
        if (!dark || !(pixel & FLASHING)) pixels[(strip.y + y) * face.width + left + x] = pixel & 3;
      }
    });
  }
  return pixels;
}

/** The matrices in sight. The others hold no canvas, which is what lets a wall have a thousand. */
const inSight = /** @type {Set<Matrix>} */ (new Set());
const matrices = /** @type {WeakMap<Element, Matrix>} */ (new WeakMap());
const lookout = new IntersectionObserver(
  (entries) => {
    for (const entry of entries) matrices.get(entry.target)?.setInSight(entry.isIntersecting);
  },
  { rootMargin: "200px" },
);

setInterval(() => inSight.forEach((matrix) => matrix.draw(performance.now())), 40);

export class Matrix {
  /** @type {Face | undefined} */
  #face;
  /** @type {HTMLCanvasElement | undefined} */
  #canvas;
  #drawn = "";
  element = instantiate(
    html`<div class="face" role="img">
      <div class="matrix"></div>
      <div class="note"></div>
    </div>`,
  );
  #holder = this.element.children[0];
  #note = this.element.children[1];

  constructor() {
    matrices.set(this.element, this);
    lookout.observe(this.element);
  }

  get isInSight() {
    return inSight.has(this);
  }

  /** @param {boolean} seen */
  setInSight(seen) {
    inSight[seen ? "add" : "delete"](this);
    if (seen) return;
    this.#canvas?.remove();
    this.#canvas = undefined;
    this.#drawn = "";
  }

  /** @param {Pick<Summary, "width" | "height" | "evidence" | "text">} sign */
  describe(sign) {
    this.element.style.setProperty("--columns", String(sign.width));
    this.element.style.setProperty("--rows", String(sign.height));
    this.element.dataset.evidence = sign.evidence;
    this.element.ariaLabel = sign.text ?? "The text is not known";
  }

  /** @param {Face | undefined} face */
  show(face) {
    this.#face = face;
  }

  /** @param {number} now */
  draw(now) {
    const face = this.#face;
    if (!face) return;
    const [page, elapsed] = pageAt(face, now);
    const unread =
      page?.name === "background"
        ? "The sign's own message"
        : `${page?.name}: only the sign knows the text`;
    const note =
      this.element.dataset.evidence === "unknown"
        ? "Offline: what it shows is not known"
        : page && !page.strips
          ? unread
          : "";
    if (this.#note.textContent !== note) this.#note.textContent = note;

    const pixels = pixelsOf(face, page, elapsed);
    const drawn = face.width + new TextDecoder().decode(pixels);
    if (drawn === this.#drawn) return;
    this.#drawn = drawn;
    const image = new ImageData(face.width, face.height);
    pixels.forEach((pixel, index) => image.data.set(COLOURS[pixel], 4 * index));
    const dots = canvasOf(face.width, face.height);
    penOf(dots).putImageData(image, 0, 0);

    this.#canvas ??= this.#holder.appendChild(canvasOf(0, 0));
    Object.assign(this.#canvas, { width: face.width * PITCH, height: face.height * PITCH });
    const pen = penOf(this.#canvas);
    pen.imageSmoothingEnabled = false;
    pen.drawImage(dots, 0, 0, this.#canvas.width, this.#canvas.height);
    pen.fillStyle = /** @type {CanvasPattern} */ (pen.createPattern(bezel, "repeat"));
    pen.fillRect(0, 0, this.#canvas.width, this.#canvas.height);
  }
}

/** @type {(device: Summary) => unknown} how far its picture can be trusted */
export function trustBadge(device) {
  if (device.availability === "offline" || !device.evidence) return badge(device.availability);
  /** @type {Record<string, string>} */
  const labels = { sent: "sent, unconfirmed", pending: "updating" };
  return badge(device.evidence, labels[device.evidence]);
}
