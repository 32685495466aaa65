// One sign, filling a monitor beside the line.

import { ask, known } from "./api.js";
import { box, fill } from "./dom.js";
import { Matrix } from "./face.js";

/** @import { Screen, View } from "./types.js" */

/** @type {(name: string) => View} */
export function screenView(name) {
  const matrix = new Matrix();
  const remark = box("remark");
  const element = box("screen", matrix.element, remark);
  // A browser gives the whole monitor only after a click.
  element.onclick = () =>
    document.fullscreenElement
      ? document.exitFullscreen()
      : document.documentElement.requestFullscreen();

  async function refresh() {
    /** @type {Screen} */
    const { face, text, offline } = await ask(`devices/${encodeURIComponent(name)}/screen`);
    matrix.describe({ ...face, text, evidence: "preview" });
    matrix.show(face);
    fill(
      remark,
      known.brokerConnected ? "" : "The broker is lost, so this may be out of date. ",
      offline ? "The sign is offline; this is what it should show." : "",
    );
  }

  return { element, refresh };
}
