// The notices that are posted on one sign.

import { ask, known, Refusal } from "./api.js";
import { badge, box, fill, make, momentOf, oneLine, panel, span, table } from "./dom.js";

/** @import { Detail, Notice, Result } from "./types.js" */

/** @type {(notice: Notice) => string} */
const timesOf = (notice) =>
  [
    notice.from && `from ${momentOf(Date.parse(notice.from))}`,
    notice.until && `until ${momentOf(Date.parse(notice.until))}`,
    notice.schedule && `during ${notice.schedule}`,
  ]
    .filter(Boolean)
    .join(", ") || "until it is removed";

/** @returns {{element: HTMLElement, refresh(signs: string[], target: string): Promise<void>}} */
export function noticeList() {
  const list = box("");
  const trouble = box("problem");
  let target = "";

  /** @param {string} name */
  async function remove(name) {
    try {
      /** @type {{results: Result[]}} */
      const { results } = await ask(`devices/${encodeURIComponent(target)}/commands/hide`, {
        name,
      });
      fill(
        trouble,
        ...results.map(({ device, error }) => (error ? `${device}: ${error.message}. ` : "")),
      );
    } catch (error) {
      fill(
        trouble,
        error instanceof Refusal ? `Refused: ${error.message}` : "No answer from the gateway.",
      );
    }
  }

  /** @type {(notice: Notice) => HTMLElement} */
  const button = ({ name }) =>
    make(
      "button",
      {
        name: "remove",
        value: name,
        disabled: !known.plant.takes_commands,
        onclick: () => remove(name),
      },
      "Remove",
    );

  /** For a group, each name is listed once. @param {string[]} signs @param {string} chosen */
  async function refresh(signs, chosen) {
    /** @type {Map<string, Notice>} */
    const notices = new Map();
    for (const sign of signs) {
      /** @type {Detail} */
      const device = await ask(`devices/${encodeURIComponent(sign)}`);
      for (const notice of device.notices ?? []) notices.set(notice.name, notice);
    }
    target = chosen;
    const rows = [...notices.values()].map((notice) => [
      notice.name || span("quiet", "no name"),
      oneLine(notice.text),
      notice.priority,
      notice.active ? badge("good", "active") : badge("waiting"),
      span("quiet", timesOf(notice)),
      button(notice),
    ]);
    fill(list, table(["Name", "Text", "Priority", "State", "When", ""], rows));
  }

  const element = panel("Notices", list, trouble);
  element.classList.add("wide", "notices");
  return { element, refresh };
}
