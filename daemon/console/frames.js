// The live frames of a device or a bus.

import { get } from "./api.js";
import { html } from "./lit.js";
import { listing, mono, panel, quiet } from "./parts.js";
import { known } from "./plant.js";
import { exactTimeOf } from "./time.js";

/** @import { Frame } from "./types.js" */

const MOST_FRAMES = 30;

/** @type {(frame: Frame) => string} text protocols as text, and binary ones as hex */
const bytesOf = (frame) =>
  8 * frame.text.split("\\x").length > frame.text.length + 8 && !frame.text.startsWith("\\x02F")
    ? frame.hex
    : frame.text;

/** @type {(frame: Frame) => unknown} */
function meaningOf(frame) {
  if (frame.kind === "sent") return `→ ${frame.meaning}`;
  return frame.kind === "received"
    ? quiet("← reply")
    : html`<span class="problem">× no reply</span>`;
}

/** @param {string} path */
export function liveFrames(path) {
  /** @type {Frame[]} */
  let frames = [];
  let last = { epoch: 0, number: 0 };
  let isPaused = false;

  function draw() {
    const list = listing(
      frames,
      {
        Time: (frame) => quiet(exactTimeOf(frame.at)),
        Device: (frame) => frame.device,
        Frame: meaningOf,
        Bytes: (frame) => mono(bytesOf(frame)),
      },
      { empty: "Listening…", className: "flows" },
    );
    const pause = html`<label class="tick">
      <input type="checkbox" .checked=${isPaused} @change=${() => (isPaused = !isPaused)} /> Pause
    </label>`;
    return panel("Live frames", [pause, list]);
  }

  async function refresh() {
    if (isPaused) return;
    // A gateway that has restarted counts its frames afresh.
    if (last.epoch !== known.plant.epoch) last = { epoch: known.plant.epoch, number: 0 };
    /** @type {Frame[]} */
    const fresh = await get(`${path}/frames?since=${last.number}`);
    const older = last.number === 0 && fresh.length > 0 ? [] : frames;
    last.number = fresh.at(-1)?.number ?? last.number;
    frames = [...fresh.reverse(), ...older].slice(0, MOST_FRAMES);
  }

  return { draw, refresh };
}
