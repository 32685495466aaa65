// The live frames of a device or a bus.

import { ask } from "./api.js";
import { box, fill, make, panel, span, table, timeOf } from "./dom.js";

/** @import { Frame, View } from "./types.js" */

const MOST_FRAMES = 30;

/** @type {(frame: Frame) => string} text protocols as text, and binary ones as hex */
const bytesOf = (frame) =>
  8 * frame.text.split("\\x").length > frame.text.length + 8 && !frame.text.startsWith("\\x02F")
    ? frame.hex
    : frame.text;

/** @type {(path: string) => View} */
export function framesView(path) {
  /** @type {Frame[]} */
  let frames = [];
  const paused = make("input", { type: "checkbox", ariaLabel: "Pause" });
  const list = box("");
  const element = panel("Live frames", box("bar quiet", paused, "Pause"), list);
  element.classList.add("wide");

  /** @type {(frame: Frame) => HTMLElement} */
  function meaningOf(frame) {
    if (frame.kind === "sent") return span("", `→ ${frame.meaning}`);
    return frame.kind === "received" ? span("quiet", "← reply") : span("problem", "× no reply");
  }

  async function refresh() {
    if (paused.checked) return;
    /** @type {Frame[]} */
    const fresh = await ask(`${path}/frames?since=${frames[0]?.number ?? 0}`);
    frames = [...fresh.reverse(), ...frames].slice(0, MOST_FRAMES);
    fill(
      list,
      table(
        ["Time", "Device", "Frame", "Bytes"],
        frames.map((frame) => [
          span("quiet", timeOf(frame.at, 3)),
          frame.device,
          meaningOf(frame),
          span("mono", bytesOf(frame)),
        ]),
        "Listening…",
      ),
    );
  }

  return { element, refresh };
}
